# shellcheck shell=bash
# The R package: style, each way to install it, R CMD check, parity, leaks, and a build for Windows.

apt_install r-base-dev r-cran-{jsonlite,lintr,quadprog,remotes,testthat,tibble,xts} clang-format git \
  shellcheck valgrind python3-venv gcc-mingw-w64-x86-64-win32 wine wine64
apt_lists
pip_install air-formatter==0.12.0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/library"
export LANG=C.UTF-8 R_LIBS="$work/library" R_MAKEVARS_USER="$work/Makevars"

air format --check bindings/r
clang-format --dry-run --Werror bindings/r/{src,dev/windows}/*.[ch]
(cd bindings/r && shellcheck --external-sources {configure,cleanup}{,.win})
bindings/r/dev/configure-test.sh
grep -oP '^\w.*?\b\Ktbf_\w+(?=\()' include/tabufolio.h | grep -vx tbf_status | while read -r symbol; do
  grep -qw "$symbol" bindings/r/src/*.c || { echo "the R package does not use $symbol"; exit 1; }
done

echo 'CFLAGS += -std=c99 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror' >"$R_MAKEVARS_USER"
R CMD INSTALL --preclean --clean bindings/r
unset R_MAKEVARS_USER

# lintr looks names up in the installed package.
Rscript -e 'options(warn = 2); lints <- lintr::lint_dir("bindings/r"); print(lints)' \
  -e 'quit(status = length(lints) > 0)'

cat tests/parity/{mandate,long-short}.txt >"$work/mandates.txt"
rust_weights <"$work/mandates.txt" >"$work/rust.txt"
Rscript bindings/r/dev/parity.R <"$work/mandates.txt" | diff "$work/rust.txt" -
echo "R and Rust give the same weights"

# With R's idle memory still reachable at exit, whatever is lost is ours.
R --no-echo --vanilla -f bindings/r/dev/interrupts.R \
  -d 'valgrind -q --fair-sched=yes --error-exitcode=1 --leak-check=full --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect'

# The tarball is checked outside the clone, where cargo runs offline and with an empty cache.
bindings/r/dev/tarball.sh "$work"
(
  cd "$work" || exit
  # R CMD check would otherwise ask the package repositories about dependencies.
  echo "options(repos = c(CRAN = 'file://$work'))" >Rprofile
  mkdir -p src/contrib && touch src/contrib/PACKAGES
  R_LIBS='' R_PROFILE_USER="$work/Rprofile" R CMD check --no-manual tabufolio_*.tar.gz || true
  tail -n 40 tabufolio.Rcheck/tests/testthat.Rout* | grep -F '[ FAIL' | tail -n 1
  grep -qE '^Status: (OK|[0-9]+ NOTEs?)$' tabufolio.Rcheck/00check.log
)

# The tarball must credit every crate that it carries.
tar -xzf "$work"/tabufolio_*.tar.gz -C "$work"
tar -tzf "$work/tabufolio/tools/rust.tar.gz" | grep -oP '^rust/vendor/\K[^/]+(?=/Cargo.toml$)' | sort >"$work/crates"
grep -B 1 '^  Authors: .' "$work/tabufolio/inst/COPYRIGHTS" | grep -oP '^\w\S*' | sort | diff "$work/crates" -

# These test the packaging, so they skip the optimiser.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
bindings/r/dev/install-git.sh
bindings/r/dev/windows/cross.sh "$work"/tabufolio_*.tar.gz
