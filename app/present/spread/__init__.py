"""An outbreak's spread for people."""
