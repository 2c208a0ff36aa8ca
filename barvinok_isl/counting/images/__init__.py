"""Sets with existential variables: the images of polyhedra under projections."""
