"""The store, file readers, remote sources and example data."""
