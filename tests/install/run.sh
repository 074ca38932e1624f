#!/usr/bin/env bash
# Gets the library in each way that docs/install.md offers, and uses it outside the checkout.
# FetchContent and `cargo install` see the last commit, not the working tree.
set -euo pipefail
cd "$(dirname "$0")/../.."
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "tests/install/run.sh: line $LINENO failed" >&2' ERR
cp examples/portfolio.c bindings/c/samples/*.c bindings/cpp/example.cpp tests/install/CMakeLists.txt "$work"
cd "$work"

# Runs a command, and shows its output only if it fails.
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" && false; }; }
in_checkout() { quietly make -C "$checkout" "$@"; }

# Each example must print the best pair, whose weights have a closed form.
finds_best_pair() {
  local output
  output=$("$@" | sed 's/^asset .://' | tr -d '\n')
  [[ $output == *' 0.0000 0.6000 0.4000 0.0000'* ]]
}
needs() { readelf -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'; }

check_programs() {
  finds_best_pair "$1/shared"
  finds_best_pair "$1/static"
  finds_best_pair "$1/cpp"
  [[ $(needs "$1/shared") == *libtabufolio.so.1* && $(needs "$1/static") != *tabufolio* ]]
}

with_pkg_config() {
  local -x PKG_CONFIG_PATH=$1/pkgconfig LD_LIBRARY_PATH=$1
  local flags static_flags
  # Without -r, read undoes the escapes of pkg-config.
  # shellcheck disable=SC2162
  read -a flags < <(pkg-config --cflags --libs 'tabufolio >= 0.1')
  # shellcheck disable=SC2162
  read -a static_flags < <(pkg-config --static --cflags --libs tabufolio)
  cc portfolio.c "${flags[@]}" -o shared
  quietly cc -static portfolio.c "${static_flags[@]}" -o static
  c++ -std=c++17 example.cpp "${flags[@]}" -o cpp
  check_programs .
}

with_cmake() {
  rm -rf build
  quietly cmake -S . -B build "$@"
  quietly cmake --build build
  check_programs build
}

echo "make install"
prefix="$work/a prefix"
in_checkout install PREFIX="$prefix"
with_pkg_config "$prefix/lib"
with_cmake -DCMAKE_PREFIX_PATH="$prefix"

echo "the samples"
cc dlopen.c -I"$prefix/include" -ldl -o dlopen
finds_best_pair ./dlopen "$prefix/lib/libtabufolio.so.1"
cc rebalance.c -I"$prefix/include" "$prefix/lib/libtabufolio.a" -lpthread -ldl -lm -o rebalance
[[ $(./rebalance) == *'0.10: volatility'*'0.15: volatility'*'0.50: none: '?* ]]
cc long_short.c -I"$prefix/include" "$prefix/lib/libtabufolio.a" -lpthread -ldl -lm -o long_short
[[ $(./long_short) == 'long 1.30, short 0.30'*'the gross exposure'* ]]

echo "what the libraries export and link"
foreign() { nm "$@" --defined-only --format=just-symbols | grep -v '^tbf_' || true; }
[[ -z $(foreign -D "$prefix/lib/libtabufolio.so")$(foreign -g "$prefix/lib/libtabufolio.a") ]]
strip -o stripped "$prefix/lib/libtabufolio.so"
echo "  stripped: $(wc -c <stripped) bytes; links: $(needs stripped | xargs)"
[[ $(wc -c <stripped) -lt 1500000 ]]
needs stripped | (! grep -Ev '^(libc|libm|libdl|libpthread|ld-linux.*)\.so')

echo "beside another static library written in Rust"
echo '#[unsafe(no_mangle)] extern "C" fn other() { std::panic::catch_unwind(|| print!("")).ok(); }' |
  rustc --edition 2024 --crate-type staticlib -C lto -o libother.a -
cc portfolio.c -I"$prefix/include" -u other libother.a "$prefix/lib/libtabufolio.a" -lpthread -ldl -lm -o both
finds_best_pair ./both

echo "make uninstall"
in_checkout uninstall PREFIX="$prefix"
[[ -z $(find "$prefix" ! -type d) ]]

echo "DESTDIR and LIBDIR"
final=$work/final libdir=$work/final/lib/$(cc -print-multiarch)
in_checkout install DESTDIR="$work/stage" PREFIX="$final" LIBDIR="$libdir"
[[ ! -e $final ]]
mv "$work/stage$final" "$final"
[[ -z $(find stage ! -type d) ]]
with_pkg_config "$libdir"
with_cmake -DCMAKE_PREFIX_PATH="$final"

echo "make dist, with no Rust on the PATH"
rm -rf "$checkout/target/dist"
in_checkout dist
mkdir unpacked
tar -xzf "$checkout"/target/dist/tabufolio-*.tar.gz -C unpacked --strip-components=1
PATH=/usr/bin:/bin with_pkg_config "$work/unpacked/lib"
PATH=/usr/bin:/bin with_cmake -DCMAKE_PREFIX_PATH="$work/unpacked"

# What follows compiles the crate again only to test its packaging, so it skips the optimiser.
export CARGO_PROFILE_{DEV,RELEASE}_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16

echo "FetchContent"
commit=$(git -C "$checkout" rev-parse HEAD)
with_cmake -DURL="file://$checkout" -DTAG="$commit"

echo "cargo package and cargo install"
export CARGO_TARGET_DIR=$checkout/target/package-test
quietly cargo package --locked --allow-dirty --manifest-path "$checkout/Cargo.toml"
quietly cargo install --locked --debug --git "file://$checkout" --rev "$commit" --root cargo tabufolio
[[ $(cargo/bin/tabufolio frontier --demo --format csv | wc -l) -gt 10 ]]
