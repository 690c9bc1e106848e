"""Pure numerics: arrays in, arrays out. No I/O."""
