"""The same results, sooner. Nothing here changes a count, and tests hold it to the plain rules.

``kernel.py`` has the tuned loops, and ``jit.py`` compiles them once that pays. ``buffers.py``
and ``sums.py`` call those loops, to count and to add up damage. ``sweeps.py`` counts without
compiling, for a command that counts once and ends. ``workers.py`` shares work out over any
executor, and ``processes.py`` provides one for the commands.
"""
