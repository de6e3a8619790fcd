"""Running notebooks from outside, for ``fatiguelib reproduce`` and ``fatiguelib report``.

Start at `reproduce`. It has `selection` turn the user's request into one `job` for each
notebook, which the `runner` executes. `results` then stores the figures, the `gallery` and
the `provenance`, through the `ledger`. `page` makes the HTML of a report.
"""
