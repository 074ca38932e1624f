# shellcheck shell=bash
# What every step can use. A step runs from the top of the checkout.

export TABUFOLIO_DATA="${TABUFOLIO_DATA:-$PWD/../shared/data}"
# Nothing is built twice here, so keeping incremental state would only cost time.
export CARGO_INCREMENTAL=0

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

# bindings/cross-rust.sh finds Debian's Rust through the package lists.
apt_lists() {
  [ -n "$(apt-cache madison rustc-web)" ] || apt_get update
}

# Installs Python packages into a private environment, and puts that on the PATH.
pip_install() {
  [ -x target/venv/bin/pip ] || python3 -m venv target/venv
  PATH="$PWD/target/venv/bin:$PATH"
  pip install -q "$@"
}
