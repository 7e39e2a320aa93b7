"""A model's architecture as boxes and arrows."""
