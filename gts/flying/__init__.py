"""Flights with chosen faults at chosen instants, and how near they come to each threshold."""
