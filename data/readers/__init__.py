"""Turn the files that secretariats hold into anonymous extracts. `reading` is the way in."""
