"""The processes of a running dashboard: serving, supervision and memory."""
