# Every target sets up what it needs in .venv, and is safe to run again.

# Ladybug's wheels set these bounds. pyproject.toml has the same.
SUITS := import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))
CANDIDATES := python3 python3.14 python3.13 python3.12 python3.11
PYTHON ?= $(shell for each in $(CANDIDATES); do $$each -c '$(SUITS)' 2>/dev/null && break; each=python3; done; echo $$each)
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4

.PHONY: help demo quick test lint ruff neo4j setup constraints requirements

help:
	@echo 'make demo         load, link and serve the bundled sample (PORT=N for another port)'
	@echo 'make quick        ruff, strict pyright and the quick tests: no Neo4j, browser, Dask or installation'
	@echo 'make test         the same with every test (ARGS=... goes to pytest)'
	@echo 'make lint         ruff and strict pyright alone'
	@echo 'make neo4j        a Neo4j server on loopback (NEO4J_PORT, NEO4J_HOME, ONOMAST_NEO4J_PASSWORD)'
	@echo 'make setup        install Onomast and the development tools into $(VENV)'
	@echo 'make constraints  renew the pins of constraints.txt from pyproject.toml'

demo: $(VENV)/installed
	$(BIN)/onomast demo $(if $(PORT),--port $(PORT))

# Pyright uses one core, so it runs beside the tests and reports after them.
define check
@$(BIN)/pyright > $(VENV)/pyright.log 2>&1 & pyright=$$!; \
$(PYTEST) $(1) $(ARGS); tests=$$?; \
wait $$pyright; types=$$?; printf 'pyright: '; cat $(VENV)/pyright.log; \
exit $$((tests || types))
endef

quick: ruff
	$(call check,-m 'not (neo4j or browser or dask or installation or slow)')

test: ruff
	$(call check)

lint: ruff
	$(BIN)/pyright

ruff: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# The server needs little of the environment, so one that is in use is left as it is.
neo4j:
	@$(BIN)/python -c 'import filelock, neo4j, pytest' 2>/dev/null || $(MAKE) --no-print-directory setup
	@exec $(BIN)/python tests/neo4j_server.py

setup: $(VENV)/installed-dev

requirements:
	@$(PYTHON) -c '$(SUITS)' 2>/dev/null || { \
	  echo "Onomast needs Python 3.11 to 3.14, and '$(PYTHON)' is $$($(PYTHON) -c 'import platform; print(platform.python_version())' 2>/dev/null || echo missing)." \
	    "Install one (macOS: brew install python@3.13), or name it: make PYTHON=/path/to/python" >&2; exit 1; }
	@case $$(uname) in \
	  Darwin) [ "$$(sw_vers -productVersion | cut -d. -f1)" -ge 15 ] || { \
	    echo 'Onomast needs macOS 15 or later: Ladybug, its database, has no wheel for an older one.' >&2; exit 1; };; \
	  Linux) $(PYTHON) -c 'import ctypes; ctypes.CDLL("libssl.so.3")' 2>/dev/null || { \
	    echo 'Onomast needs libssl.so.3. Install OpenSSL 3 (Debian and Ubuntu: apt-get install libssl3).' >&2; exit 1; };; \
	esac

# pip comes last into a new environment, so one that was left half made is made again.
$(BIN)/pip:
	@$(MAKE) --no-print-directory requirements
	@$(PYTHON) -m venv $(VENV) || { \
	  echo "Python could not make $(VENV). On Debian and Ubuntu: apt-get install python3-venv" >&2; exit 1; }

# A Python newer than the pins may have no wheels for them; pyproject.toml's own bounds then decide.
define install
@echo 'Installing $(1) into $(VENV) ...'
@$(PIP) install --quiet --only-binary :all: --constraint constraints.txt --editable '$(1)' || { \
  echo 'The pinned versions do not install on this Python. Trying without the pins.' >&2; \
  $(PIP) install --quiet --prefer-binary --editable '$(1)'; }
endef

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(call install,.)
	@touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(call install,.[dev])
	@touch $(VENV)/installed $@

constraints: requirements
	@set -e; aside=$$(mktemp -d); trap 'rm -rf "$$aside"' EXIT; \
	$(PYTHON) -m venv "$$aside"; \
	"$$aside/bin/pip" --disable-pip-version-check install --quiet --no-compile --only-binary :all: --editable '.[dev]'; \
	echo '# The versions that the tests ran with. Renew them with `make constraints`.' > "$$aside/pins"; \
	"$$aside/bin/pip" --disable-pip-version-check list --format freeze \
	  --exclude onomast --exclude pip --exclude setuptools >> "$$aside/pins"; \
	cp "$$aside/pins" constraints.txt
