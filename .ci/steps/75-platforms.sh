# shellcheck shell=bash
# AArch64 under emulation, 32-bit x86, musl and a link for macOS, all with the oldest Rust that Cargo.toml claims.

apt_install cmake gcc-11 gcc-{aarch64,i686}-linux-gnu libc6-dev-{arm64,i386}-cross libc6-i386 lib32gcc-s1 llvm make \
  musl-tools pkg-config python3-venv qemu-user
apt_lists

targets=(aarch64-unknown-linux-gnu i686-unknown-linux-gnu x86_64-unknown-linux-musl)
for target in "${targets[@]}"; do
  tests/platforms/run.sh "$target"
done

echo "--- the same bits on each"
# Only processors with fused multiply-add round alike.
if grep -qw avx2 /proc/cpuinfo; then
  [ -s "target/platforms/${targets[0]}/weights.txt" ]
  diff --from-file target/platforms/*/weights.txt
fi

echo "--- macOS: the C example links"
# An environment of its own, since other steps install into theirs meanwhile.
VENV=target/platforms/venv pip_install --no-compile ziglang
tests/platforms/macos.sh

echo "--- the command, on the oldest Rust"
PATH=$(bindings/cross-rust.sh x86_64-unknown-linux-gnu):$PATH \
  RUSTFLAGS=-Dwarnings cargo check --quiet --locked --bins --target-dir target/platforms/oldest
