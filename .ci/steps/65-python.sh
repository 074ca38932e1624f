# shellcheck shell=bash
# The Python package: types, the manylinux wheel, its tests and parity, and each way to install it.

apt_install build-essential git python3-venv
# skfolio asks for cvxpy-base and PyPortfolioOpt for cvxpy. Those are the same files, so must match.
pip_install --no-compile auditwheel build cargo-zigbuild hatchling mypy pandas-stubs pytest \
  cvxpy==1.8.2 cvxpy-base==1.8.2 distributed highspy matplotlib polars PyPortfolioOpt pyscipopt skfolio

package=bindings/python
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

echo "--- types"
mypy --config-file $package/pyproject.toml --cache-dir target/mypy-python \
  $package/{src/tabufolio,examples,tests,hatch_build.py} tests/parity/weights.py

echo "--- the wheel"
CARGO_TARGET_DIR=$PWD/target/wheel $package/wheel.sh "$work/dist" >/dev/null
wheel=$(echo "$work"/dist/*-py3-none-manylinux_2_17_*.whl)
auditwheel show "$wheel" | tr '\n' ' ' | grep -o 'following platform tag: "manylinux_2_17_[^"]*"'

# Installs into a new environment, and solves the parity test's mandates there, away from the checkout.
install_and_solve() {
  rm -rf "$work/env"
  python3 -m venv --without-pip "$work/env"
  PATH=$2 "$pip" --python "$work/env/bin/python" install -q --no-compile "$1"
  (cd "$work" && PATH=$2 env/bin/python -I weights.py <mandates.txt | diff rust.txt -)
  echo "$1 gives the same weights as Rust"
}
pip=$(command -v pip)
unset TABUFOLIO_LIBRARY
cp tests/parity/weights.py "$work"
cat tests/parity/{mandate,long-short}.txt >"$work/mandates.txt"
rust_weights <"$work/mandates.txt" >"$work/rust.txt"
[ -s "$work/rust.txt" ]

# With nothing on the PATH, there is no Rust.
install_and_solve "$wheel" /nonexistent

echo "--- the tests, on the wheel"
pip install -q --no-deps --target "$work/site" "$wheel"
PYTHONPATH=$work/site PYTHONPYCACHEPREFIX=$PWD/target/pycache pytest -q -p no:cacheprovider $package

echo "--- from source"
# These test the packaging, so they skip the optimiser, and share their compiled dependencies.
export CARGO_TARGET_DIR=$PWD/target/wheel-unoptimised CARGO_PROFILE_RELEASE_OPT_LEVEL=0
export CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
install_and_solve "$(echo "$work"/dist/*.tar.gz)" "$PATH"
install_and_solve "git+file://$PWD#subdirectory=$package" "$PATH"
