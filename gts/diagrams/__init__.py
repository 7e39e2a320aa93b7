"""Decision diagrams over independent multi-state parts. Knows nothing of models."""
