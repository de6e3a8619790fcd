"""Running notebooks from outside, for ``fatiguelib reproduce`` and ``fatiguelib report``.

Start at `reproduce`. It turns the user's request into one `job` for each notebook, has the
`runner` execute them, and stores their figures with the `gallery` and the other `pages`.
"""
