"""Checking a rainflow count from any tool (Bierbooms, section 6).

``result.py`` judges one table of cycles, and ``routine.py`` a whole routine, on many loads.
``causes.py`` finds the mistake behind a wrong count.
"""
