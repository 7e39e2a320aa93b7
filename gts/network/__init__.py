"""Models from connection matrices and from diagrams, over any library of classes."""

from gts.network.convert import network

__all__ = ["network"]
