"""Exploring states with no regard to time: which firings count, and what they reach."""
