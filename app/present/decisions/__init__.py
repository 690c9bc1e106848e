"""Decisions for people: words, tables and charts that the page, commands and briefs share."""
