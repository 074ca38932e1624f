#!/usr/bin/env bash
# Runs a cargo command for x86_64-pc-windows-gnu:  cargo-windows.sh CACHE_DIR rustc --release ...
#
# It uses the toolchain on the PATH if that has the target (rustup target add x86_64-pc-windows-gnu).
# Otherwise it unpacks Debian's Rust into CACHE_DIR, once, and builds the standard library from source.
set -euo pipefail

target=x86_64-pc-windows-gnu
cache=$(realpath -m "$1")
command=$2
shift 2

if [ -d "$(rustc --print target-libdir --target "$target" 2>/dev/null)" ]; then
  exec cargo "$command" --target "$target" "$@"
fi

# The compiler, its standard library, and whichever of their libraries this machine lacks.
debian_packages() {
  local wanted=(rustc-web cargo-web rust-web-src libstd-rust-web-dev)
  printf '%s\n' "${wanted[@]}"
  apt-cache depends libstd-rust-web-dev | awk '/Depends: libstd-rust/ { print $2 }'
  apt-get install --simulate --no-install-recommends "${wanted[@]}" | awk '/^Inst/ { print $2 }'
}

if [ ! -e "$cache/complete" ]; then
  if ! apt-cache show rust-web-src >/dev/null 2>&1; then
    echo "No Rust for $target. Run 'rustup target add $target', or on Debian 12 'apt-get update'." >&2
    exit 1
  fi
  echo "Unpacking Debian's Rust into $cache" >&2
  mkdir -p "$cache/debs"
  (cd "$cache/debs" && debian_packages | sort -u | xargs apt-get download -qq -o APT::Sandbox::User=root)
  for deb in "$cache"/debs/*.deb; do dpkg -x "$deb" "$cache"; done
  rm -r "$cache/debs"
  touch "$cache/complete"
fi

export PATH="$cache/usr/bin:$PATH"
export LD_LIBRARY_PATH="$cache/usr/lib/x86_64-linux-gnu:$cache/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
RUSTC="$cache/usr/bin/rustc" RUSTC_BOOTSTRAP=1 \
  exec cargo "$command" -Zbuild-std=std,panic_unwind --target "$target" "$@"
