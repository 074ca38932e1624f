# shellcheck shell=bash
# Clients, mandates and saved R objects of the first release, against today's build.

apt_install build-essential doctest-dev libeigen3-dev r-base-dev r-cran-testthat python3-venv
pip_install air-formatter==0.12.0 mypy

air format --check tests/compatibility
mypy --strict --cache-dir target/mypy tests/compatibility/compare.py
tests/compatibility/run.sh
