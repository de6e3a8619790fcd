"""Checking a rainflow count from any tool (Bierbooms, section 6)."""
