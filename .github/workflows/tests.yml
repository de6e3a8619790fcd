# This workflow fits GitHub's schema, but has not yet been run. See docs/install.md.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  everything:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # some tests open what an earlier release wrote
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/run

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make quick
      - run: make ARGS="--only 01"

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install -r requirements.txt -e .
      - run: pytest -n auto -m quick
      - run: fatiguelib reproduce --only 01

  conda:
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash -el {0} # which activates the environment
    steps:
      - uses: actions/checkout@v4
      - uses: conda-incubator/setup-miniconda@v3
        with:
          environment-file: environment.yml
          activate-environment: fatiguelib
      - run: pytest -n auto -m quick
      - run: fatiguelib reproduce --only 01
