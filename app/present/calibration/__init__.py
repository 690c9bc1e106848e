"""Fits, uncertainty and sensitivity for people, on pages and in commands."""
