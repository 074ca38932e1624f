#!/usr/bin/env bash
# Installs this clone's last commit with remotes::install_git, offline, and solves with it.
# cargo's cache must already hold the library's crates.
set -euo pipefail

root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p library src/contrib
touch src/contrib/PACKAGES

# Git checks files out as it does on Windows: with CRLF, and without links.
export GIT_CONFIG_COUNT=2 GIT_CONFIG_KEY_0=core.autocrlf GIT_CONFIG_VALUE_0=true
export GIT_CONFIG_KEY_1=core.symlinks GIT_CONFIG_VALUE_1=false
R_LIBS=$work/library CARGO_NET_OFFLINE=true Rscript - "file://$root" <<'R'
options(repos = c(CRAN = paste0("file://", getwd())))
remotes::install_git(commandArgs(trailingOnly = TRUE), subdir = "bindings/r")
library(tabufolio, lib.loc = "library")
problem <- tbf_problem(c(0.02, 0.05, 0.08), diag(c(0.01, 0.04, 0.09)), max_held = 2)
stopifnot(all.equal(as.vector(weights(tbf_solve(problem, 1))), c(0.8, 0.2, 0)))
cat("The package from remotes::install_git solves\n")
R
