"""A scenario's result for people: words, tables and charts that pages, files and commands share."""
