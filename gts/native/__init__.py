"""A flat system as machine code, for every engine that fires many transitions."""
