#!/usr/bin/env bash
# Runs the host tests against the libraries that `make install` installs. They need Linux, on x86 or AArch64.
#   run.sh [PANICKING]
# PANICKING is a shared library with the feature force-panic, which is built unless given. CARGO_BUILD_TARGET and CC
# name another target, as for `make`, and EMULATOR the QEMU that runs it.
set -euo pipefail
cd "$(dirname "$0")/../.."
suffix=${CARGO_BUILD_TARGET:+-$CARGO_BUILD_TARGET}
native=target/native$suffix out=target/host$suffix
mkdir -p "$out/panic"

make -s
[ $# -gt 0 ] ||
  cargo rustc -q --lib --no-default-features --features force-panic --crate-type cdylib --target-dir "$out/cargo"
cp "${1:-$out/cargo/debug/libtabufolio.so}" "$out/panic/libtabufolio.so.1"

compile() {
  "${CC:-cc}" -std=c11 -D_GNU_SOURCE ${EMULATOR:+-DEMULATED} -g -Wall -Wextra -Wpedantic -Werror -Iinclude "$@" \
    -pthread -ldl -lm
}
sources=(tests/host/{main,harness,workload,tasks,funds,threads,process,floating_point,memory}.c)
compile -o "$out/shared" "${sources[@]}" "$native/libtabufolio.so.1"
compile -o "$out/static" "${sources[@]}" "$native/libtabufolio.a"
compile -o "$out/unload" tests/host/{unload,harness}.c

run() { LD_LIBRARY_PATH=$1 ${EMULATOR:+"$EMULATOR"} "${@:2}"; }
run "$native" "$out/shared"
run "$native" "$out/static"
run "$native" "$out/unload" "$native/libtabufolio.so.1" 25
run "$out/panic" "$out/shared" forced_panic
