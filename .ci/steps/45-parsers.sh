# shellcheck shell=bash
# Runs the command on sample downloads, then formats, lints and fuzzes its parsers. FUZZ_SECONDS is
# the time for each target.

acceptance="$TABUFOLIO_DATA/../acceptance"
if [ -f "$acceptance/files.py" ]; then
  apt_install python3
  debug_build
  python3 -B "$acceptance/files.py" "${CARGO_TARGET_DIR:-target}/debug/tabufolio" "$acceptance/files/cases.txt"
else
  echo "no public data beside $TABUFOLIO_DATA, so the sample downloads are skipped"
fi

crate=tests/fuzz/parsers
install_fuzzer
export CARGO_TARGET_DIR="$PWD/target/fuzz-parsers"

cargo fmt --check --manifest-path $crate/Cargo.toml
cargo clippy --quiet --locked --manifest-path $crate/Cargo.toml -- -D warnings

# The parsers hold no unsafe code, so they need no sanitizer, and stable Rust will do.
for target in cell mandate orlib table workbook; do
  seeds=("$crate/seeds/$target")
  [ $target != mandate ] || seeds+=(examples/mandates)
  mkdir -p $crate/corpus/$target
  cargo fuzz run --fuzz-dir $crate --sanitizer none --debug-assertions --codegen-units 16 \
    $target $crate/corpus/$target "${seeds[@]}" -- \
    -max_total_time="${FUZZ_SECONDS:-15}" -timeout=20 -verbosity=0 -print_funcs=0 -print_final_stats=1
done
