"""Stepping through a model by hand: `session` does it, and `shell` puts commands on top."""
