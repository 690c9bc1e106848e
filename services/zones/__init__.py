"""Inside a town: its comunas and barrios, their names, cases and people."""
