"""Code that serves the notebooks alone. It is no part of the library."""
