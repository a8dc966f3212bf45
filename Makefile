# `make` sets up .venv with passagemath. `make SAGE=debian ...` uses Debian's SageMath, in .venv-debian, and
# `make SAGE=conda ...` puts conda-forge's into .venv-conda, with micromamba or with the program in CONDA=.
# Each target installs what it needs. `make INSTALLER=pip ...` does so without uv.
SAGE ?= passagemath
CONDA ?= micromamba
ifeq ($(SAGE),debian)
  VENV := .venv-debian
  PREPARE := /usr/bin/python3 tools/prepare.py $(VENV) --system-site-packages
  export SAGE_LOCAL := /usr
else ifeq ($(SAGE),conda)
  VENV := .venv-conda
  PREPARE := { test -x $(VENV)/bin/sage || $(CONDA) create --quiet --yes --prefix "$(CURDIR)/$(VENV)" \
    --channel conda-forge sage=10.9; } && $(VENV)/bin/python tools/prepare.py $(VENV) --system-site-packages
else
  PYTHON ?= python3
  VENV := .venv
  PREPARE := $(PYTHON) tools/prepare.py $(VENV)
  WHOLE_SAGE := passagemath
  DEMO_SAGE := demo
endif
BIN := $(CURDIR)/$(VENV)/bin
export PATH := $(BIN):$(PATH)
# Nothing is compiled to bytecode when it is installed. If imports could not store it, each would take
# three times as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all demo sage test test-sage docs notebook lint sanitize arm install-test bench clean
all:
	@$(PREPARE) --builds all $(WHOLE_SAGE)

demo:
	@$(PREPARE) --builds best $(DEMO_SAGE)
	"$(BIN)/python" examples/demo.py

sage:
	@$(PREPARE) --builds best $(WHOLE_SAGE)
	SAGE_STARTUP_FILE="$(CURDIR)/examples/prompt.sage" sage

# For example: make test TESTS="tests/algebra -k group"
test:
	@$(PREPARE) --builds all $(WHOLE_SAGE) test
	"$(BIN)/python" doctests/run.py
	"$(BIN)/python" -m pytest -q --numprocesses=auto --maxprocesses=4 --dist=worksteal $(TESTS)

# The doctests, and only those tests that rest on Sage's algebra, its interfaces or its pickles.
TOUCHING_SAGE := algebra codes formats test_package.py test_pictures.py test_stored.py results/test_versions.py \
  channels/test_compiled_channels.py $(addprefix design/test_,construction.py invariant_codes.py best_code.py) \
  $(addprefix decoders/test_,received.py endomorphisms.py comparisons.py)
test-sage: TESTS = $(addprefix tests/,$(TOUCHING_SAGE))
test-sage: test

docs:
	@$(PREPARE) --builds best $(WHOLE_SAGE) docs
	"$(BIN)/python" docs/sphinx/manual.py
	@echo "The manual is build/html/index.html"

notebook:
	@$(PREPARE) --builds best $(WHOLE_SAGE) notebook
	"$(BIN)/jupyter" execute --timeout=600 --output="$(CURDIR)/build/tour" examples/tour.ipynb
	@echo "With its outputs, the notebook is build/tour.ipynb"

lint:
	@$(PREPARE) --builds none lint
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/cython-lint" cython_ext/*/*.pyx cython_ext/*/*.pxi
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

sanitize:
	@$(PREPARE) --builds none test
	bash .ci/sanitize "$(BIN)/python"

arm:
	@$(PREPARE) --builds best
	CONDA="$(CONDA)" bash .ci/arm "$(BIN)/python"

# It installs one wheel into all three Sages.
install-test: all debian-environment conda-environment
	bash .ci/installs

# For example: make bench AFF3CT=path/to/aff3ct MACKAY=path/to/matrix.alist ONLY="aff3ct algebra"
bench:
	@$(PREPARE) --builds all $(WHOLE_SAGE) bench
	"$(BIN)/python" -m benchmarks $(ONLY) $(if $(AFF3CT),--aff3ct "$(AFF3CT)") $(if $(MACKAY),--mackay "$(MACKAY)") \
		$(if $(EMS),--ems "$(EMS)") $(if $(EMS_MATRIX),--ems-matrix "$(EMS_MATRIX)") \
		$(if $(LEARNED),--learned "$(LEARNED)") $(if $(EBN0),--ebn0 "$(EBN0)")

clean:
	rm -rf build *.egg-info sage_gaut/_kernels/*.so

# `make conda-environment` is `make SAGE=conda`, as a target that can run beside others.
%-environment:
	@$(MAKE) --no-print-directory SAGE=$* all
