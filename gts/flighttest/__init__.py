"""Virtual flight tests: many seeded flights of a scenario, and the verdict on its clause."""
