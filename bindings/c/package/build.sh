#!/bin/sh
# Builds the shared and the static library, as they are installed, into the given folder.
# The Makefile and CMakeLists.txt both call this. CARGO_BUILD_TARGET and CC name another target.
set -eu
mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/../../.."

target=${CARGO_BUILD_TARGET:-$("${CARGO:-cargo}" -vV | sed -n 's/^host: //p')}
made=$out/cargo/${CARGO_BUILD_TARGET:-}/release
CC=${CC:-cc}

# Without the Rust library among its outputs, cargo can optimise across std and drop most of it.
# The hot loops are vectorised by hand. Unrolling and copying the rest, or inlining what is not marked
# for it, makes the library larger for a few percent of speed.
compile() {
  if [ -n "${CARGO_BUILD_TARGET:-}" ]; then
    # Rust takes one program as its linker, and CC may be several words.
    printf '#!/bin/sh\nexec %s "$@"\n' "$CC" >"$out/cc" && chmod +x "$out/cc"
    set -- -C "linker=$out/cc" "$@"
  fi
  "${CARGO:-cargo}" rustc --release --locked --no-default-features --lib \
    --crate-type cdylib --crate-type staticlib --target-dir "$out/cargo" -- \
    -C llvm-args=-force-vector-interleave=1 -C llvm-args=-unroll-runtime=false \
    -C llvm-args=-enable-epilogue-vectorization=false -C llvm-args=-enable-nontrivial-unswitch=false \
    -C llvm-args=-inline-threshold=70 -C llvm-args=-tail-dup-placement=false "$@"
}

# Copies a file that changed, so that programs are linked again only then.
update() {
  cmp -s "$1" "$out/$2" || { cp "$1" "$out/$2.new" && mv "$out/$2.new" "$out/$2"; }
}

# The binary utility that goes with the C compiler.
tool() { $CC -print-prog-name="$1"; }

# For musl, Rust links the C library statically unless told otherwise, and then makes no shared library.
link_musl_dynamically() {
  flag=-Ctarget-feature=-crt-static
  export RUSTFLAGS="${RUSTFLAGS:-} $flag"
  # Cargo reads this one first, where it is set.
  if [ -n "${CARGO_ENCODED_RUSTFLAGS+set}" ]; then
    CARGO_ENCODED_RUSTFLAGS=${CARGO_ENCODED_RUSTFLAGS:+$CARGO_ENCODED_RUSTFLAGS$(printf '\037')}$flag
  fi
}

# Rust's archive also defines std's symbols and some of libm's, such as sqrt. Those would clash with
# another Rust library in the host, or replace the host's own. So make all but tbf_* local.
seal() {
  grep -o 'tbf_[a-z0-9_]*(' include/tabufolio.h | sed 's/\(.*\)(/EXTERN(\1)/' >"$made/roots.ld"
  "${LD:-$(tool ld)}" -r --gc-sections --force-group-allocation -u tbf_version \
    -o "$made/tabufolio.o" "$made/roots.ld" "$made/libtabufolio.a"
  "${OBJCOPY:-$(tool objcopy)}" --wildcard --keep-global-symbol='tbf_*' --strip-debug \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$made/tabufolio.o"
  rm -f "$made/sealed.a"
  "${AR:-$(tool ar)}" crsD "$made/sealed.a" "$made/tabufolio.o"
}

case $target in
*-apple-darwin)
  compile -C link-arg=-Wl,-install_name,@rpath/libtabufolio.1.dylib
  update "$made/libtabufolio.dylib" libtabufolio.1.dylib
  update "$made/libtabufolio.a" libtabufolio.a
  ;;
*-linux-*)
  case $target in *-musl*) link_musl_dynamically ;; esac
  set -- -C link-arg=-Wl,-soname,libtabufolio.so.1
  # No panic leaves the library, so it can have an unwinder of its own in place of libgcc_s.
  if [ -f "$($CC -print-file-name=libgcc_eh.a)" ]; then
    set -- "$@" -l static:-bundle=gcc_eh
  fi
  compile "$@"
  seal
  update "$made/libtabufolio.so" libtabufolio.so.1
  update "$made/sealed.a" libtabufolio.a
  ;;
*)
  echo "This script serves Linux and macOS, not '$target'. Elsewhere: cargo build --release --no-default-features" >&2
  exit 1
  ;;
esac
