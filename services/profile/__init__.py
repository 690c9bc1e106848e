"""Who the cases are: counts by age, class, provider and the like, and INS's indicators."""
