#!/usr/bin/env bash
# Builds and installs the library for macOS on ARM, and links the C example with it. Nothing here can run the result.
# It needs LLVM's objdump, and Zig as the C compiler: pip install ziglang
set -euo pipefail
cd "$(dirname "$0")/../.."
trap 'echo "tests/platforms/macos.sh: line $LINENO failed" >&2' ERR
target=aarch64-apple-darwin
out=$PWD/target/platforms/$target
PATH=$(bindings/cross-rust.sh $target):$PATH
cc=(python3 -m ziglang cc -target aarch64-macos)

# This tests the linking, so it skips the optimiser.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
# For this target Rust strips with rust-objcopy, which Debian's Rust lacks.
export CARGO_PROFILE_RELEASE_STRIP=false
CARGO_TERM_QUIET=true RUSTFLAGS=-Dwarnings make -s install CARGO_BUILD_TARGET=$target CC="${cc[*]}" \
  NATIVE="target/platforms/$target/native" PREFIX="$out/prefix"

# Without -r, read undoes the escapes of pkg-config.
# shellcheck disable=SC2162
read -a flags < <(PKG_CONFIG_PATH=$out/prefix/lib/pkgconfig pkg-config --cflags --libs tabufolio)
"${cc[@]}" examples/portfolio.c "${flags[@]}" -o "$out/portfolio"
"${cc[@]}" examples/portfolio.c -Iinclude "$out/prefix/lib/libtabufolio.a" -lpthread -ldl -lm -o "$out/portfolio-static"

# The loader looks for the library by this name, in each of the program's rpaths.
[[ $(llvm-objdump --macho --dylibs-used "$out/portfolio") == *@rpath/libtabufolio.1.dylib* ]]
llvm-objdump --macho --rpaths "$out/portfolio" | grep -Fx "$out/prefix/lib" >/dev/null
