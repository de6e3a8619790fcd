"""Notebooks import `plots.thinning` by this name."""

from .plots.thinning import *  # noqa: F403
