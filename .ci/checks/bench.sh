#!/usr/bin/env bash
# The linter on the benchmarks, and the type checker on the modules that have annotations.
set -euo pipefail

ruff check --quiet --no-cache --line-length 120 --select E,F,I,UP --config 'src = ["tools/bench"]' tools/bench
mypy --strict --cache-dir target/mypy tools/bench/{compiling,measure,tables}.py
