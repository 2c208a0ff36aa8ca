"""From vertices to facets."""
