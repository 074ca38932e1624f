# shellcheck shell=bash
# Cross-builds the DLL and the add-in for 64-bit and 32-bit Office, and tests them under Wine.

apt_install g++-mingw-w64-x86-64-win32 gcc-mingw-w64-x86-64-win32 g++-mingw-w64-i686-win32 \
  gcc-mingw-w64-i686-win32 wine wine64 patchelf make clang-format clang-tidy
apt_lists

mapfile -t sources < <(find bindings/excel -name '*.[ch]pp' -o -name '*.[ch]')
clang-format --dry-run --Werror "${sources[@]}"

cxx_headers=$(x86_64-w64-mingw32-g++-win32 -print-file-name=include/c++)
find bindings/excel -name '*.cpp' -print0 | xargs -0 -P "$(nproc)" -I {} \
  clang-tidy --quiet {} -- --target=x86_64-w64-mingw32 -std=c++17 -Iinclude \
  -isystem "$cxx_headers" -isystem "$cxx_headers/x86_64-w64-mingw32"
clang-tidy --quiet bindings/excel/tests/process_prng.c bindings/excel/win32/*.c -- \
  --target=i686-w64-mingw32 -Iinclude

make -j "$(nproc)" --output-sync=target test-excel test-excel32 XL_EXTRA_FLAGS=-Werror
