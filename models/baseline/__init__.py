"""Weekly cases for years ahead: level, season, the response to ENSO and slow swings."""
