"""Checks on the book's checks: can each claim fail, and does it hold for other seeds?"""
