#!/usr/bin/env bash
# Unpacks Debian packages of another architecture into a folder, without their dependencies:
#   unpack-debs.sh FOLDER ARCHITECTURE PACKAGE...
# It installs nothing, and keeps its package lists to itself.
set -euo pipefail

root=$(realpath -m "$1")
architecture=$2
downloads=$(mktemp -d)
trap 'rm -rf "$downloads"' EXIT
target=$(dirname "$0")/../target
mkdir -p "$downloads/lists/partial" "$root" "$target"

apt_foreign() {
  apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" -o APT::Sandbox::User=root \
    -o Dir::State::Lists="$downloads/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$downloads" "$@"
}

# An update runs the machine's hooks, which may clear the cache of an installation that is under way.
(flock 9 && apt_foreign update) 9>"$target/apt.lock"
(cd "$downloads" && apt_foreign download "${@:3}")
for package in "$downloads"/*.deb; do dpkg -x "$package" "$root"; done
