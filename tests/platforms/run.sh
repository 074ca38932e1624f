#!/usr/bin/env bash
# Builds, installs and tests the library for another Linux, on x86-64 Debian 12:
#   run.sh aarch64-unknown-linux-gnu | i686-unknown-linux-gnu | x86_64-unknown-linux-musl
# It uses the oldest Rust that Cargo.toml claims. .ci/steps/*-platforms.sh lists the packages that it needs.
set -euo pipefail
cd "$(dirname "$0")/../.."
trap 'echo "tests/platforms/run.sh: line $LINENO failed" >&2' ERR
target=$1
out=$PWD/target/platforms/$target
PATH=$(bindings/cross-rust.sh "$target"):$PATH
[[ $(rustc --version) == "rustc $(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)."* ]]
mkdir -p "$out"

# Each brute-force test draws one in this many of its usual cases.
thinning=4
test_flags=
case $target in
aarch64-unknown-linux-gnu)
  export CC=aarch64-linux-gnu-gcc EMULATOR=qemu-aarch64 QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=$EMULATOR
  thinning=40 # Emulated arithmetic is slow.
  ;;
i686-unknown-linux-gnu)
  export CC=i686-linux-gnu-gcc
  ;;
x86_64-unknown-linux-musl)
  # Debian has no unwinder built for musl. That of GCC 11 will do, as it calls nothing that only glibc has.
  export CC=musl-gcc REALGCC=gcc-11
  mkdir -p "$out/unwinder"
  ln -sf "$($REALGCC -print-file-name=libgcc_eh.a)" "$out/unwinder/libgcc_s.a"
  # This serves `make` too, which must turn crt-static off by itself.
  export RUSTFLAGS="-L$out/unwinder"
  test_flags=-Ctarget-feature=-crt-static
  ;;
esac
export CARGO_BUILD_TARGET=$target CARGO_TERM_QUIET=true
export TABUFOLIO_THINNING=${TABUFOLIO_THINNING:-$thinning}

echo "--- $target: brute force"
# An integer that overflows fails a test. The other debug checks do not depend on the platform.
cargo_test() {
  RUSTFLAGS="${RUSTFLAGS:-} $test_flags -Clinker=$CC -Dwarnings" cargo test --locked --target-dir "$out/.." \
    --config profile.dev.debug-assertions=false --config profile.dev.overflow-checks=true \
    --no-default-features --features force-panic "$@"
}
cargo_test --test oracle --test solving
# NEON against scalar loops. These tests are too short to repay the optimiser.
[[ $target != aarch64-* ]] || cargo_test --config profile.dev.package.tabufolio.opt-level=0 --lib kernels

echo "--- $target: the C example"
make -s install PREFIX="$out/prefix"
export PKG_CONFIG_PATH=$out/prefix/lib/pkgconfig
finds_best_pair() {
  [[ $(LD_LIBRARY_PATH=$out/prefix/lib ${EMULATOR:+"$EMULATOR"} "$1" | xargs) == *'1: 0.6000 asset 2: 0.4000'* ]]
}
# Without -r, read undoes the escapes of pkg-config.
# shellcheck disable=SC2162
for kind in "" -static; do
  read -a flags < <(pkg-config ${kind:+--static} --cflags --libs tabufolio)
  $CC ${kind:+"$kind"} examples/portfolio.c "${flags[@]}" -o "$out/portfolio$kind"
  finds_best_pair "$out/portfolio$kind"
done
[[ $(readelf -d "$out/portfolio") == *libtabufolio.so.1* ]]

cmake -S tests/platforms -B "$out/cmake" -DCMAKE_SYSTEM_NAME=Linux -DCARGO_BUILD_TARGET="$target" \
  -DBUILD_FOLDER="$PWD/target/native-$target" >/dev/null
env -u CC -u CARGO_BUILD_TARGET cmake --build "$out/cmake" >/dev/null
finds_best_pair "$out/cmake/portfolio"

echo "--- $target: host tests"
tests/host/run.sh "$out/debug/deps/libtabufolio.so"

$CC -Iinclude tests/parity/weights.c "$out/prefix/lib/libtabufolio.a" -lpthread -ldl -lm -o "$out/weights"
cat tests/parity/{mandate,long-short}.txt | ${EMULATOR:+"$EMULATOR"} "$out/weights" >"$out/weights.txt"
