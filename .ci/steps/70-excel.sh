# shellcheck shell=bash
# Cross-builds the DLL and the add-in, and tests them under Wine.

apt_install g++-mingw-w64-x86-64-win32 gcc-mingw-w64-x86-64-win32 wine wine64 make \
  clang-format clang-tidy
# Without rustup's Windows target the build unpacks Debian's Rust, which needs the package lists.
mkdir -p target
[ -n "$(apt-cache madison rustc-web)" ] || flock target/apt.lock apt-get update -qq

mapfile -t sources < <(find bindings/excel -name '*.[ch]pp' -o -name '*.c')
clang-format --dry-run --Werror "${sources[@]}"

cxx_headers=$(x86_64-w64-mingw32-g++-win32 -print-file-name=include/c++)
find bindings/excel -name '*.cpp' -print0 | xargs -0 -P "$(nproc)" -I {} \
  clang-tidy --quiet {} -- --target=x86_64-w64-mingw32 -std=c++17 -Iinclude \
  -isystem "$cxx_headers" -isystem "$cxx_headers/x86_64-w64-mingw32"
clang-tidy --quiet bindings/excel/tests/process_prng.c -- --target=x86_64-w64-mingw32

make -j "$(nproc)" test-excel XL_EXTRA_FLAGS=-Werror
