#!/usr/bin/env bash
# Runs the clients of the first release against today's build, and compares what they print with
# expected/. With --record, it builds the release itself and writes expected/ from that.
set -euo pipefail
shopt -s inherit_errexit

release=798f3ef
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
old=$work/release
out=$work/output
mkdir "$old" "$out" "$work/library"
built=$(cd "$here/../.." && pwd)
git -C "$built" archive $release | tar -x -C "$old"
cp -R "$here/inputs" "$old"
[ "${1:-}" != --record ] || built=$old
export CARGO_TARGET_DIR=$built/target LANG=C.UTF-8 R_LIBS=$work/library
mandate=$old/tests/parity/mandate.txt
native=$built/target/native
debug=$built/target/debug

# The same commands as in the other steps of CI, whose builds they find.
build() {
  make -s -C "$built"
  cargo build --quiet --locked --lib --bins --test command --manifest-path "$built/Cargo.toml"
  R CMD INSTALL --preclean --clean --no-docs "$built/bindings/r" >"$work/r.log" 2>&1 ||
    { cat "$work/r.log" && false; }
}

# compile TREE COMPILER ARGUMENTS... makes ./client with the headers of TREE.
compile() {
  "${@:2}" -Wall -Wextra -Werror -I"$1/include" -I"$1/bindings/cpp" -o client \
    -isystem /usr/include/eigen3 "$native/libtabufolio.so.1" -Wl,-rpath,"$native" -pthread -ldl
}

c_clients() {
  compile "$old" cc -std=c89 examples/portfolio.c
  ./client >"$out/c-example.txt"
  compile "$old" cc -std=c99 bindings/c/samples/dlopen.c
  ./client "$native/libtabufolio.so.1" >"$out/c-dlopen.txt"
  compile "$old" cc -std=c99 bindings/c/samples/rebalance.c
  # The reason for having no portfolio is for people, and its words may change.
  ./client | sed 's/none: ..*/none/' >"$out/c-rebalance.txt"
  compile "$old" cc -std=c99 tests/parity/weights.c
  ./client <"$mandate" >"$out/c-parity.txt"
}

cpp_clients() {
  compile "$old" c++ -std=c++17 bindings/cpp/example.cpp
  ./client >"$out/cpp-example.txt"
  compile "$built" c++ -std=c++17 tests/parity/weights.cpp
  ./client <"$mandate" >"$out/cpp-parity.txt"
  # The case that is left out expects a negative starting weight to be refused.
  compile "$built" c++ -std=c++17 bindings/cpp/tests/*.cpp
  ./client --minimal --test-case-exclude='options take each type'
}

rust() {
  rustc --edition 2024 --extern tabufolio="$debug/libtabufolio.rlib" -L "$debug/deps" "$@"
}

rust_clients() {
  rust -o client tests/parity/weights.rs
  ./client <"$mandate" >"$out/rust-parity.txt"
  sed -n '/^use /,/^}/p' docs/rust.md >manual.rs
  rust -o client manual.rs
  ./client >"$out/rust-manual.txt"
  # The release's tests call the whole API. They hold messages to their words, so they only compile.
  for test in error_measures estimators mandates solving token_ring validation; do
    CARGO_MANIFEST_DIR=$old rust --test --emit=metadata tests/$test.rs
  done
}

command_lines() {
  local name arguments status
  grep -v '^#' "$here/commands.txt" | while read -r name arguments; do
    read -ra arguments <<<"$arguments"
    status=0
    "$debug/tabufolio" "${arguments[@]}" </dev/null >"$out/$name" 2>"$work/stderr" || status=$?
    echo "$name $status" >>"$out/exit-codes.txt"
    [ -s "$out/$name" ] || rm "$out/$name"
  done
  for name in solve frontier study; do
    "$debug/tabufolio" $name --help | grep -oP '^ +(-\w, )?--[\w-]+' | grep -oP -- '-[\w-]+' |
      sed "s/^/$name /"
  done >"$out/flags.set"
}

r_clients() {
  Rscript bindings/r/dev/parity.R <"$mandate" >"$out/r-parity.txt"
  if [ "$built" = "$old" ]; then
    Rscript "$here/save.R" "$here/saved.rds"
  else
    Rscript "$here/restore.R" "$here/saved.rds"
  fi
}

cd "$old"
for part in build c_clients cpp_clients rust_clients command_lines r_clients; do
  echo "--- ${part/_/ }"
  $part
done

if [ "$built" = "$old" ]; then
  rm -rf "$here/expected"
  cp -R "$out" "$here/expected"
else
  python3 -B "$here/compare.py" "$here/expected" "$out"
fi
