"""The exact timed solution of one independent group. Start at `group.solve_group`."""
