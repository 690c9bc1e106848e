"""What a secretariat sets once for all its users. `keys.py` declares each setting."""
