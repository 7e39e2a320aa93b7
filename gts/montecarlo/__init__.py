"""Random histories at native speed, in batches on threads or on a cluster."""
