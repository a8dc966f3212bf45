# `make` sets up .venv with passagemath. `make SAGE=debian ...` uses Debian's SageMath, in .venv-debian.
SAGE ?= passagemath
ifeq ($(SAGE),debian)
  VENV := .venv-debian
  CREATE := /usr/bin/python3 -m venv --system-site-packages
  EXTRAS := test
  export SAGE_LOCAL := /usr
else
  PYTHON ?= python3
  VENV := .venv
  CREATE := $(PYTHON) -m venv
  EXTRAS := passagemath,test,lint
  NOTICE := With passagemath (4 GB), the first time takes a few minutes.
endif
BIN := $(CURDIR)/$(VENV)/bin
PIP := "$(BIN)/python" -m pip install --quiet
SOURCES := setup.py $(wildcard cython_ext/*/*)
export PATH := $(BIN):$(PATH)

.PHONY: all demo test lint sanitize install-test bench sage clean
all: $(VENV)/built

# An editable install compiles the kernels into sage_gaut/_kernels.
$(VENV)/built: pyproject.toml $(SOURCES)
	test -x "$(BIN)/python" || $(CREATE) $(VENV)
	@echo "Installing into $(VENV). $(NOTICE)"
	$(PIP) --editable ".[$(EXTRAS)]"
	touch $@

demo: all
	"$(BIN)/python" examples/demo.py

test: all
	"$(BIN)/python" doctests/run.py
	"$(BIN)/python" -m pytest -q

lint: all
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/cython-lint" cython_ext/*/*.pyx cython_ext/*/*.pxi
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

sanitize: all
	bash .ci/sanitize "$(BIN)/python"

install-test: all
	bash .ci/installs

# For example: make bench AFF3CT=path/to/aff3ct MACKAY=path/to/matrix.alist ONLY="aff3ct algebra"
bench: all
	$(PIP) ldpc
	"$(BIN)/python" -m benchmarks $(ONLY) $(if $(AFF3CT),--aff3ct "$(AFF3CT)") $(if $(MACKAY),--mackay "$(MACKAY)")

sage: all
	SAGE_STARTUP_FILE="$(CURDIR)/examples/prompt.sage" sage

clean:
	rm -rf build *.egg-info sage_gaut/_kernels/*.so .venv*/built
