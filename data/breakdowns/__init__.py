"""Ways to split the weekly cases of a line list, such as by age. See docs/breakdowns.md."""
