# shellcheck shell=bash
# What every step can use. A step runs from the top of the checkout.

export TABUFOLIO_DATA="${TABUFOLIO_DATA:-$PWD/../shared/data}"
# Nothing is built twice here, and no debugger runs, so what serves those would only cost time.
export CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false

# Puts the library and the command in target/debug. With a test among the targets, the dependencies
# have the same features as in `cargo test`, whose build is then found.
debug_build() { cargo build --quiet --locked --lib --bins --test command; }

# Prints Rust's weights for the mandates on standard input.
rust_weights() { cargo run --quiet --manifest-path tests/parity/Cargo.toml --target-dir target/parity; }

# Runs apt-get as root, once no other step is using it.
apt_get() {
  local sudo=()
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  flock target/apt.lock "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 "$@"
}

# Installs those of the named Debian packages that are missing.
apt_install() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  apt_get update
  apt_get install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Without micromamba, bindings/cross-rust.sh finds Debian's Rust through the package lists.
apt_lists() {
  [ -n "$(apt-cache madison rustc-web)" ] || apt_get update
}

# Installs cargo-fuzz, and gives it Debian's libFuzzer, which it would otherwise compile for each crate.
install_fuzzer() {
  apt_install g++ libfuzzer-14-dev
  export CUSTOM_LIBFUZZER_PATH=/usr/lib/llvm-14/lib/libFuzzer.a
  PATH=$PWD/target/tools/bin:$PATH
  command -v cargo-fuzz >/dev/null || cargo install --quiet --debug --locked --root target/tools cargo-fuzz@0.13.2
}

# Installs Python packages into a private environment, and puts that on the PATH.
pip_install() {
  local venv=$PWD/${VENV:-target/venv}
  [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
  PATH="$venv/bin:$PATH"
  pip install -q "$@"
}
