# `make` regenerates every figure. Pass options with ARGS, as in
#   make ARGS="--only 05 -p m 4"
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
FORMATS := .venv/installed-formats
TEACHER := build/teacher/installed

PYTEST_CORES := -n auto --maxprocesses 8 --dist loadscope --no-loadscope-reorder
# The tests of `make test`, by their marks.
KINDS := not play and not course and not install
# For the tests outside `make test`. With 0, each kind runs in one process.
WORKERS := auto

# They would give JupyterLab another Python, or a back end that shows no pictures.
unexport JUPYTER_PATH MPLBACKEND
# uv compiles nothing, so Python must keep what it compiles for the next kernel.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: reproduce accept quick faults seeds test-play test test-install test-latest pins lab site course marks test-course bench clean

reproduce: $(READY)
	$(BIN)/fatiguelib reproduce $(ARGS)

# For authors: make the notebooks, as they now are, the reference results.
accept: $(READY)
	$(BIN)/fatiguelib reproduce --accept $(ARGS)
	$(BIN)/python tests/front_page.py

quick: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal -m quick $(ARGS)

test: $(FORMATS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(PYTEST_CORES) -m "$(KINDS)" $(ARGS)

test-play: $(READY)
	$(BIN)/pytest -n $(WORKERS) --maxprocesses 8 --dist worksteal -m play tests $(ARGS)

# Outside CI: they take many minutes. ARGS picks notebooks, as in ARGS="03 04".
faults seeds: $(READY)
	PYTHONPATH=tests $(BIN)/python -m referee $@ $(ARGS)

test-install: $(READY)
	$(BIN)/pytest -n $(WORKERS) --maxprocesses 2 --dist loadscope -m install tests/test_install.py tests/test_platforms.py

# The newest release of every dependency, in an environment of its own.
test-latest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) build/latest
	$(BIN)/uv pip install --quiet --python build/latest --compile-bytecode --refresh -e '.[dask,formats,lab,test]'
	build/latest/bin/pytest $(PYTEST_CORES) $(ARGS)

# The extra `formats` is pinned apart: it is large, and the book does not need it.
COMPILE := $(BIN)/uv pip compile --quiet --upgrade --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make pins" pyproject.toml
pins: $(BIN)/uv
	$(COMPILE) --extra dask --extra lab --extra site --extra test -o requirements.txt
	$(COMPILE) --extra formats --constraints requirements.txt -o tests/requirements-formats.txt \
		$$(sed -n 's/^\([a-z0-9-]*\)==.*/--no-emit-package \1/p' requirements.txt)
	$(COMPILE) --group course --constraints requirements.txt -o course/requirements.txt \
		$$(sed -n 's/^\([a-z0-9-]*\)==.*/--no-emit-package \1/p' requirements.txt)

# The students' edition; see docs/teaching.md.
course: $(TEACHER)
	. build/teacher/bin/activate && python -m course.edition

# Marks course/downloaded/ and course/submitted/, and writes course/marks.csv and the feedback.
marks: $(TEACHER)
	. build/teacher/bin/activate && python -m course.marks

test-course: $(READY) $(TEACHER)
	$(BIN)/pytest -n $(WORKERS) --maxprocesses 2 --dist loadscope -m course tests/test_marking.py $(ARGS)

site: $(READY)
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/site
	@echo "Open build/site/index.html"

# The settings make Markdown files, such as the gallery, open rendered.
lab: $(READY)
	$(BIN)/jupyter lab notebooks/00_start_here.ipynb --ServerApp.root_dir=. \
		--LabApp.app_settings_dir=docs/jupyterlab $(ARGS)

# The peers get an environment of their own, apart from the pinned one.
bench: $(BIN)/uv
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python build/peers
	$(BIN)/uv pip install --quiet --python build/peers --compile-bytecode -r tests/benchmarks/requirements.txt -e .
	build/peers/bin/python tests/benchmarks/run.py $(ARGS)

clean:
	rm -rf .venv build runs

# uv installs the pins about ten times as fast as pip does.
$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fatiguelib needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

# JupyterLab brings this checker of web addresses, and uses it for none. While it is
# installed, every command that opens a notebook starts a second later.
UNUSED := rfc3987-syntax

$(READY): requirements.txt pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements.txt -e .
	$(BIN)/uv pip uninstall --quiet --python $(BIN)/python $(UNUSED)
	touch $@

$(FORMATS): tests/requirements-formats.txt $(READY)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements.txt -r $<
	$(BIN)/uv pip uninstall --quiet --python $(BIN)/python $(UNUSED)
	touch $@

$(TEACHER): requirements.txt course/requirements.txt pyproject.toml | $(BIN)/uv
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python build/teacher
	$(BIN)/uv pip install --quiet --python build/teacher -c requirements.txt -r course/requirements.txt -e .
	$(BIN)/uv pip uninstall --quiet --python build/teacher $(UNUSED)
	touch $@
