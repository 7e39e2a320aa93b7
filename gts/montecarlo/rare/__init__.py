"""Importance sampling for conditions that plain histories would never show."""

from gts.montecarlo.rare.simulate import simulate_rare

__all__ = ["simulate_rare"]
