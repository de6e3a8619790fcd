# `make` regenerates every figure. Pass options with ARGS, as in
#   make ARGS="--only 05 -p m 4"
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: reproduce test test-install lab bench clean

reproduce: $(READY)
	$(BIN)/fatiguelib reproduce $(ARGS)

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

test-install: $(READY)
	$(BIN)/pytest -m install tests/test_install.py

lab: $(READY)
	$(BIN)/jupyter lab $(ARGS)

# The peers get an environment of their own, apart from the pinned one.
bench: $(BIN)/uv
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python build/peers
	$(BIN)/uv pip install --quiet --python build/peers --compile-bytecode -r benchmarks/requirements.txt -e .
	build/peers/bin/python benchmarks/run.py $(ARGS)

clean:
	rm -rf .venv build runs

# uv installs the pins about ten times as fast as pip does.
$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fatiguelib needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

$(READY): requirements.txt pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.txt -e .
	touch $@
