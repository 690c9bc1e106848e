"""Who the cases are, and INS's indicators: words, tables and charts."""
