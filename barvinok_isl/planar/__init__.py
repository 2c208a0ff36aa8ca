"""Fast paths for two dimensions, shared by `barvinok_isl.plane` and the general engine."""
