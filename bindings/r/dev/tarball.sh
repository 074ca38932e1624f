#!/usr/bin/env bash
# Makes the R source tarball in the folder given. It carries the Rust sources and the crates that
# they need without default features, so it installs offline.
set -euo pipefail

mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/../../.."
root=$PWD
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cargo=${CARGO:-cargo}

"$cargo" package --quiet --locked --no-verify --allow-dirty --target-dir "$stage/target"
mkdir -p "$stage/rust/tabufolio"
cd "$stage/rust"
tar -xzf "$stage"/target/package/tabufolio-*.crate -C tabufolio --strip-components 1
mv tabufolio/Cargo.lock .
# As a dependency it need only be an rlib.
sed '/^crate-type = \[$/,/^\]$/d' tabufolio/Cargo.toml >manifest
mv manifest tabufolio/Cargo.toml

# cargo vendors the whole lock file. A crate that only depends on the library keeps the locked
# versions, and drops what the command, the header and the tests need.
echo 'extern crate tabufolio;' >lib.rs
cat - <(sed -n '/^\[profile\.release\]$/,/^$/p' "$root/Cargo.toml") >Cargo.toml <<'MANIFEST'
[package]
name = "tabufolio-r"
edition = "2024"

[lib]
name = "tabufolio"
path = "lib.rs"

[dependencies]
tabufolio = { path = "tabufolio", default-features = false }

[workspace]
exclude = ["tabufolio"]

MANIFEST
"$cargo" vendor --quiet --respect-source-config vendor >/dev/null
# cargo reads this path from the folder above the file's own.
cat >vendor.toml <<'CONFIG'
source.crates-io.replace-with = "vendored"
source.vendored.directory = "rust/vendor"
CONFIG

package=$stage/tabufolio
cp -R "$root/bindings/r" "$package"
"$cargo" metadata --format-version 1 --locked --offline --config vendor.toml >"$stage/crates.json"
Rscript "$package/dev/credits.R" "$stage/crates.json" "$package"
tar -czf "$package/tools/rust.tar.gz" -C "$stage" rust

cd "$out"
R CMD build "$package"
