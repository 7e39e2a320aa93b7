"""Fault trees in the Open-PSA Model Exchange Format, read into a flat system."""

from gts.formats.openpsa.reader import read

__all__ = ["read"]
