"""How the documents of several topics declare their fields, and refuse bad values."""
