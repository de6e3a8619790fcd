"""What `make marks` adds to nbgrader, in the order in which it happens.

``downloads.py`` unpacks a platform's download, ``reading.py`` opens a notebook, and
``collect.py`` decides what was handed in. ``ids.py`` settles whose it is, and ``renames.py``
moves the marks when that changes. ``repair.py`` makes a tidy copy, which ``grader.py`` has
nbgrader mark. ``pages.py`` prepares the feedback, and ``table.py`` writes marks.csv.
"""
