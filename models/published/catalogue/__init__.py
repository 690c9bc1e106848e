"""One published model a module."""
