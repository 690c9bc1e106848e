"""Reported cases as the other services read them: by place, by week, and against the usual."""
