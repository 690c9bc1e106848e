"""Accounts, and the passwords, sessions and API tokens that prove who somebody is."""
