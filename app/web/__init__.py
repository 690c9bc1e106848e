"""Addresses, requests and responses: what every page and route stands on."""
