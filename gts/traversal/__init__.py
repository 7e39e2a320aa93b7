"""Analyses of a condition that reads a flight, judged one configuration at a time."""
