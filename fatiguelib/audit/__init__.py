"""Checking a rainflow count from any tool (Bierbooms, section 6).

``result.py`` judges one table of cycles, and ``causes.py`` finds the mistake that explains a
wrong one. ``routine.py`` uses both to try a whole counting routine on many loads.
"""
