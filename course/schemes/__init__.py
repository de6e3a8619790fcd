"""The mark schemes: one file for each assignment, which its hidden tests call.

``stage.py`` runs a student's code and reports a mark. ``functions.py`` marks a function on many
inputs, and ``numbers.py`` marks a calculation. None of this is handed out.
"""
