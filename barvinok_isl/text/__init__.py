"""The one reader of isl text, weights and claims."""
