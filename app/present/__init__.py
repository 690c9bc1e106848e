"""Each topic's words, tables, figures and printed pages. No callback or command is here."""
