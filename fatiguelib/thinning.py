"""Notebooks import `plots.thinning` by this name."""
