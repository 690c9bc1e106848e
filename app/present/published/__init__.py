"""The published models for people: their symbols, addresses and tabs."""
