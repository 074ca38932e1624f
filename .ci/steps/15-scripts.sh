# shellcheck shell=bash
# Formats, lints and type-checks the Python and the shell scripts.

apt_install python3-venv shellcheck
pip_install ruff mypy numpy

git ls-files -z '*.py' | xargs -0 ruff format --no-cache --check
git ls-files -z '*.py' | xargs -0 ruff check --no-cache
# The peers that the benchmarks call are optional, and have no type stubs.
MYPYPATH=bindings/python/src:bindings/python/examples \
  mypy --strict --ignore-missing-imports --untyped-calls-exclude distributed \
  --cache-dir target/mypy benches/*.py
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck
