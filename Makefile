# Each target sets up all that it needs, in .venv. Only Rust and Python have to be there.
PYTHON ?= python3
BIN := .venv/bin
NATIVE := .cargo/config.toml Cargo.toml Cargo.lock pyproject.toml $(shell find src python/bindings -name '*.rs' -o -name Cargo.toml)

# Pip is told not to compile, so each module that is used is compiled at its first import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test floors clippy lint release bench clean

demo: .venv/built
	@$(BIN)/flexis demo

test: .venv/built .venv/extra-test
	cargo test --locked --profile quick --workspace --test core
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# The Python tests, on Python 3.10 with the lowest declared version of each dependency.
floors: .venv/built
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python 3.10 target/floors
	$(BIN)/python tools/floors.py > target/floors/pins.txt
	$(BIN)/uv pip install --quiet --python target/floors -r pyproject.toml --extra test -c target/floors/pins.txt
	PYTHONPATH=$(abspath python) target/floors/bin/python -m pytest --numprocesses 2 --dist worksteal

clippy: | $(BIN)/python
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets --all-features -- -D warnings

lint: .venv/built .venv/extra-test .venv/extra-lint clippy
	cargo fmt --all --check
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/lint-imports --no-cache
	$(BIN)/python tools/check_layers.py
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml flexis._core
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

# The targets above build without LTO. Benchmarks get the wheel, with all of its optimisation.
release:
	$(PYTHON) -m venv target/venv
	target/venv/bin/python -m pip install --quiet ".[test]"

bench: release
	cargo bench --locked --features bench -- $(CRITERION)
	target/venv/bin/pytest benches $(PYTEST_BENCHMARK)

clean:
	rm -rf .venv target python/flexis/_core/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: $(NATIVE) | $(BIN)/python
	@echo "Building flexis; the first time takes two minutes."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/extra-%: pyproject.toml | .venv/built
	$(BIN)/python -m pip install --quiet --no-compile "flexis[$*]"
	@touch $@
