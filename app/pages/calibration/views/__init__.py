"""How each kind of run is drawn and exported."""
