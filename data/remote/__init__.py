"""Official sources on the web."""
