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

for kernels in auto avx2 portable; do
  check "$cases/orlib.jsonl" kernels=$kernels
  check "$cases/orlib.jsonl" kernels=$kernels method=exact --proved
done
check "$cases/plain.jsonl"
check "$cases/mandates.jsonl" --share 0.993
check "$cases/large.jsonl" threads=2 --share 0.993
for kind in plain mandates; do
  check "$cases/$kind.jsonl" method=exact --proved
done
check "$cases/buy-in.jsonl"
check "$cases/buy-in.jsonl" method=exact gap=1e-4 --proved

check "$cases/long-short.jsonl" --share 0.99
check "$cases/long-short.jsonl" method=exact --proved
check "$cases/trading.jsonl" --share 0.98
check "$cases/lots.jsonl" --share 0.96
check "$cases/scenarios.jsonl" --share 0.98
check "$cases/scenarios.jsonl" method=exact --proved

check "$cases/convex.jsonl" --proved
check "$cases/wide.jsonl"
check "$cases/desk.jsonl"
check "$cases/rugged.jsonl" threads=2 --share 0.8
