# shellcheck shell=sh
# The steps that configure and configure.win share, to build the Rust library. Every path that
# reaches make is relative, so the package's folder may have spaces in its name.

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

# For a value without spaces, which R may have moved to a line of its own.
description_field() {
  awk -v name="$1:" '/^[^ \t]/ { inside = ($1 == name); $1 = "" } inside' DESCRIPTION | tr -d ' \t\r\n'
}

# Looks on the PATH and then in the cargo folder given, and reports the versions for the log.
require_rust() {
  PATH="$PATH:$1/bin"
  oldest=$(sed -n 's/.*rustc (>= 1\.\([0-9]*\)).*/\1/p' DESCRIPTION)
  for tool in cargo rustc; do
    version=$("$tool" --version) ||
      fail "tabufolio needs $tool, from Rust 1.$oldest or later. Install Rust and try again."
    echo "using $version"
    [ "$(echo "$version" | cut -d . -f 2)" -ge "$oldest" ] ||
      fail "tabufolio needs Rust 1.$oldest or later, and found $version. Update Rust and try again."
  done
}

# remotes::install_git packs this folder without the rest of its clone, but first notes the
# repository and the commit in DESCRIPTION. Links to the sources would not survive on Windows.
fetch_commit() {
  url=$(description_field RemoteUrl)
  commit=$(description_field RemoteSha)
  advice="With remotes or devtools, pass build = FALSE, which installs from within their clone."
  if [ -z "$url" ] || [ -z "$commit" ]; then
    fail "The Rust sources are missing. Install from a clone with 'R CMD INSTALL bindings/r'," \
      "or make the tarball with 'make r-tarball' in place of 'R CMD build'." "$advice"
  fi
  echo "fetching the Rust sources of commit $commit"
  (
    # Inside a git hook these would turn the commands on the user's own repository.
    unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE
    git -c init.defaultBranch=main init --quiet rust/clone &&
      git -C rust/clone fetch --quiet --depth 1 -- "$url" "$commit" &&
      git -C rust/clone checkout --quiet FETCH_HEAD
  ) || fail "git could not fetch the Rust sources of commit $commit." "$advice"
}

# Builds src/libtabufolio.a, for the Rust target given or else for this machine.
build_library() {
  triple=${1:-}
  set --
  [ -z "$triple" ] || set -- --target "$triple"
  if [ -f tools/rust.tar.gz ]; then
    tar -xzf tools/rust.tar.gz
    crate=rust include=rust/tabufolio/include target=rust/target
    # The vendored crates are all that it needs, so the user's own cargo folder is left alone.
    export CARGO_HOME=rust/home
    set -- "$@" --offline --config rust/vendor.toml
  elif [ -f ../../include/tabufolio.h ]; then
    crate=../.. include=../../include target=../../target/r
  else
    fetch_commit
    crate=rust/clone include=rust/clone/include target=rust/target
  fi
  # CRAN allows two jobs at most.
  cargo rustc --manifest-path "$crate/Cargo.toml" --target-dir "$target" --lib \
    --crate-type staticlib --release --no-default-features --locked \
    --jobs "${CARGO_BUILD_JOBS:-2}" "$@"
  cp "$target/$triple/release/libtabufolio.a" src
}

# Prints the Makevars for the library just built, given what else the linker needs.
makevars() {
  sed -e "s|@INCLUDE@|../$include|" -e "s|@SYSTEM_LIBS@|$1|" src/Makevars.in
}
