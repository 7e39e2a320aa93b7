"""From a system to a decision diagram over independent groups, and what that gives."""
