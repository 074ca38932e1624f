# shellcheck shell=bash
# The tests on public data, and the independent checker that comes with it.

if [ ! -d "$TABUFOLIO_DATA" ]; then
  echo "skipped: there is no public data in $TABUFOLIO_DATA"
  exit 0
fi
apt_install python3-venv bsdutils
pip_install numpy
cargo test --tests -- --ignored

cargo build --release --lib --no-default-features
acceptance=$TABUFOLIO_DATA/../acceptance
cases=$acceptance/cases
check() {
  echo "check.py $*"
  python -B "$acceptance/check.py" target/release/libtabufolio.so "$@"
}

check "$cases/orlib.jsonl"
check "$cases/plain.jsonl"
check "$cases/mandates.jsonl" --share 0.993
check "$cases/large.jsonl" threads=2 --share 0.993
for kind in orlib plain mandates; do
  check "$cases/$kind.jsonl" method=exact --proved
done

# The published value of pard200_c misses its own target return. docs/benchmarks.md has the proof,
# and the true optimum that replaces it here.
sed '/"pard200_c"/s/203\.799928/203.82773/' "$cases/buy-in.jsonl" >target/buy-in.jsonl
check target/buy-in.jsonl
check target/buy-in.jsonl method=exact gap=1e-4 --proved
