# shellcheck shell=bash
# The estimators and the repair, through the C ABI, against scikit-learn, pandas and NumPy.

apt_install python3-venv
pip_install numpy pandas pandas-stubs scikit-learn pytest mypy
debug_build

mypy --strict --cache-dir target/mypy tests/estimators_oracle.py
TABUFOLIO_LIBRARY="${CARGO_TARGET_DIR:-target}/debug/libtabufolio.so" \
  python -B -m pytest -q -s -p no:cacheprovider tests/estimators_oracle.py
