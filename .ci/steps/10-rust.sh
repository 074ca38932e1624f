# shellcheck shell=bash
# Formats, lints and tests the crate.

apt_install build-essential
rustup component add clippy rustfmt 2>/dev/null || cargo clippy --version

cargo fmt --check
cargo clippy --locked --all-targets --all-features -- -D warnings
cargo clippy --locked --all-targets --no-default-features -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib --document-private-items
cargo test
