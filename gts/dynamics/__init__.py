"""Flights: a system's equations as machine code, and their verdict on each configuration."""
