"""The flat guarded transition system, and what it means."""
