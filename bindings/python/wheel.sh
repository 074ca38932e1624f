#!/bin/sh
# Builds the manylinux wheel and the source distribution into the given folder.
# It needs Rust, and: pip install build hatchling cargo-zigbuild
set -eu
TABUFOLIO_GLIBC=2.17 python3 -m build --no-isolation --sdist --wheel --outdir "$1" "$(dirname "$0")"
