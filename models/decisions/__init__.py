"""The search for the best plan. docs/decisions.md describes the method."""
