#!/usr/bin/env bash
# What the configure scripts do on machines unlike this one, with stand-ins for the compilers.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
package=$work/clone/bindings/r
mkdir -p "$work/bin" "$work/clone/bindings"
cp -R "$(dirname "$0")/.." "$package"
cd "$package"
R_HOME=$(R RHOME)
export R_HOME R_MAKEVARS_USER=$work/Makevars PATH=$work/bin:$PATH
echo 'CC = ccache rtools-cc -std=gnu2x' >"$R_MAKEVARS_USER"

stand_in() {
  printf '#!/bin/sh\n%s\n' "$2" >"$work/bin/$1"
  chmod +x "$work/bin/$1"
}

# Given the machine that it compiles for, and its name. It has no libgcc_eh.
compiler() {
  stand_in rtools-cc "case \$1 in -dumpmachine) echo $1 ;; --version) echo $2 ;; *) echo libgcc_eh.a ;; esac"
}

stops_with() {
  if sh "./$1" >"$work/log" 2>&1 || ! grep -qF -- "$2" "$work/log"; then
    cat "$work/log"
    echo "$1 should have stopped with: $2"
    exit 1
  fi
}

stops_with configure "The Rust sources are missing"
printf 'RemoteUrl:\n    file://%s/gone\nRemoteSha: 1234\n' "$work" >>DESCRIPTION
stops_with configure "'$work/gone' does not appear to be a git repository"
stops_with configure "pass build = FALSE"

stand_in cargo 'exit 127'
stops_with configure "needs cargo, from Rust 1."
stand_in cargo 'echo "cargo 1.63.0 (fd9c4297c 2022-07-01)"'
stops_with configure.win "and found cargo 1.63.0"

# This cargo shows what a build would be given, and this rustc has one target.
stand_in cargo "[ \$1 = --version ] && echo cargo 1.100.0 && exit
echo \"\$* by \$CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER with \$(ls \"\$LIBRARY_PATH\")\"; exit 1"
stand_in rustc "[ \$1 = --version ] && echo rustc 1.100.0 || [ \$2 = x86_64-pc-windows-gnu ]"
stops_with configure.win "Install the Rtools"
compiler i686-w64-mingw32 gcc
stops_with configure.win "needs a 64-bit R"
compiler aarch64-w64-windows-gnu clang
stops_with configure.win "rustup target add aarch64-pc-windows-gnullvm"
compiler x86_64-w64-windows-gnu clang
stops_with configure.win "rustup target add x86_64-pc-windows-gnullvm"

sh ./cleanup.win
mkdir ../../include
touch ../../include/tabufolio.h
compiler x86_64-w64-mingw32.static.posix gcc
unset CARGO_BUILD_JOBS LIBRARY_PATH
stops_with configure.win "--jobs 2 --target x86_64-pc-windows-gnu by rtools-cc with libgcc_eh.a"
echo "The configure scripts choose their target, and name what is missing"
