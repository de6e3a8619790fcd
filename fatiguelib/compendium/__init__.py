"""The harness of the notebooks: it runs them, and gathers their figures and claims.

It knows no fatigue. A notebook talks to `source`, which compares claims and saves `figures`.
The folder `run` executes notebooks and puts their results in place. `protocol` is what the
two sides agree on, and `templates` holds their wording. `layout` fills a user's folder,
and `first_release` recognises one that is older than the record and the ledger.

Four things are remembered, each to answer a question of its own:

- the *record* (`record`): which code and data gave the reference results?
- the *ledger* (`layout`): did we write this file, so that we may replace it?
- the *provenance* (`run.reproduce`): which parameters and versions made these files?
- the *checksum* (`figures.checksum`): does this figure still show the same numbers?
"""
