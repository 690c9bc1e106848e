"""The weekly situation as words, figures and tables, for the page, the bulletin and commands."""
