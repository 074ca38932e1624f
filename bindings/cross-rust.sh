#!/usr/bin/env bash
# Prints a folder whose cargo and rustc build for a target, on x86-64 Debian 12:
#   PATH=$(bindings/cross-rust.sh aarch64-unknown-linux-gnu):$PATH cargo build --target ...
#
# It is for machines where `rustup target add` cannot be used. It unpacks the oldest Rust that Cargo.toml claims into
# target/cross-rust, or into $CROSS_RUST, with each target's standard library, once. Where micromamba is installed it
# takes conda-forge's build, which compiles faster than Debian's.
set -euo pipefail

target=$1
here=$(dirname "$0")
cache=$(realpath -m "${CROSS_RUST:-$here/../target/cross-rust}")
library=$cache/usr/lib/rustlib/$target/lib

unpack_toolchain() {
  mkdir -p "$cache/bin"
  if ! { command -v micromamba >/dev/null && from_conda create rust rust-src rust-std-x86_64-unknown-linux-gnu; }; then
    rm -rf "${cache:?}/usr"
    unpack_debian_toolchain
  fi
  write_launcher cargo
  write_launcher rustc --sysroot "$cache/usr"
}

# Runs micromamba's `create` or `install` on the packages named.
from_conda() {
  local version packages=("${@:2}")
  version=$(sed -n 's/^rust-version = "\(.*\)"/\1.0/p' "$here/../Cargo.toml")
  echo "Unpacking conda-forge's ${packages[*]} $version into $cache" >&2
  MAMBA_REGISTER_ENVS=false micromamba "$1" --quiet --yes --root-prefix "$cache/conda" --prefix "$cache/usr" \
    --override-channels --channel conda-forge --no-deps "${packages[@]/%/==$version}" >&2
}

unpack_debian_toolchain() {
  local version package wanted=()
  version=$(apt-cache madison rustc-web | awk '{ print $3 }' | sort -V | head -n 1)
  if [ -z "$version" ]; then
    echo "No Rust for $target. Run 'rustup target add $target', or on Debian 12 'apt-get update'." >&2
    exit 1
  fi
  echo "Unpacking Debian's Rust $version into $cache" >&2
  for package in rustc-web cargo-web rust-web-src libstd-rust-web-dev "libstd-rust-web-${version%.*+*}"; do
    wanted+=("$package=$version")
  done
  # With them come whichever of their libraries this machine lacks.
  mapfile -t -O ${#wanted[@]} wanted < <(apt-get install --simulate --no-install-recommends "${wanted[@]}" |
    awk '/^Inst lib/ && !/rust/ { print $2 }')
  mkdir -p "$cache/debs"
  (cd "$cache/debs" && apt-get download -qq -o APT::Sandbox::User=root "${wanted[@]}")
  for package in "$cache"/debs/*.deb; do dpkg -x "$package" "$cache"; done
  rm -r "$cache/debs"
  echo "$version" >"$cache/version"
}

write_launcher() {
  local libraries=$cache/usr/lib/x86_64-linux-gnu:$cache/lib/x86_64-linux-gnu:$cache/usr/lib
  {
    echo '#!/usr/bin/env bash'
    printf 'export LD_LIBRARY_PATH=%q RUSTC=%q\n' "$libraries" "$cache/bin/rustc"
    echo "exec $(printf '%q ' "$cache/usr/bin/$1" "${@:2}")\"\$@\""
  } >"$cache/bin/$1"
  chmod +x "$cache/bin/$1"
}

# Each source has it ready for some targets.
add_standard_library() {
  local source=debian
  [ ! -d "$cache/usr/conda-meta" ] || source=conda
  case $source:$target in
  conda:aarch64-unknown-linux-gnu | conda:*-darwin) from_conda install "rust-std-$target" ;;
  debian:aarch64-unknown-linux-gnu) unpack_debian_library arm64 ;;
  debian:i686-unknown-linux-gnu) unpack_debian_library i386 ;;
  *) build_standard_library ;;
  esac
}

unpack_debian_library() {
  "$here/unpack-debs.sh" "$cache" "$1" "libstd-rust-web-dev=$(cat "$cache/version")"
}

build_standard_library() {
  echo "Building the standard library for $target" >&2
  local crate=$cache/empty object
  mkdir -p "$crate/src" "$library"
  touch "$crate/src/lib.rs"
  # The parts that are left unoptimised reach no library.
  cat >"$crate/Cargo.toml" <<EOF
package = { name = "empty", edition = "2021" }
profile.release.package = { getopts.opt-level = 0, proc_macro.opt-level = 0, test.opt-level = 0 }
[workspace]
EOF
  # The flags are those of Rust's own builds: the library's dependencies stay private, and it can take part in LTO.
  local run=(env -i PATH="$PATH" HOME="$HOME" CARGO_HOME="${CARGO_HOME:-$HOME/.cargo}" RUSTC_BOOTSTRAP=1)
  "${run[@]}" RUSTFLAGS='-Zforce-unstable-if-unmarked -Cembed-bitcode=yes' "$cache/bin/cargo" build --quiet --release \
    --manifest-path "$crate/Cargo.toml" -Zbuild-std=std,panic_unwind,panic_abort,test --target "$target"
  if [[ $target == *-windows-gnu ]]; then
    for object in rsbegin rsend; do
      "${run[@]}" "$cache/bin/rustc" --target "$target" --cap-lints allow --emit obj -o "$library/$object.o" \
        "$cache/usr/lib/rustlib/src/rust/library/rtstartup/$object.rs"
    done
  fi
  rm "$crate/target/$target"/release/deps/libempty-*
  cp "$crate/target/$target"/release/deps/*.rlib "$library"
  rm -r "$crate"
}

mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9
[ -x "$cache/bin/rustc" ] || unpack_toolchain
compgen -G "$library/libstd-*.rlib" >/dev/null || add_standard_library
echo "$cache/bin"
