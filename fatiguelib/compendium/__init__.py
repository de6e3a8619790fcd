"""Running the notebooks and gathering their figures and claims. Knows no fatigue."""
