//! The shared library as a C program sees it.
#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Cargo builds the shared library beside the test programs.
fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

fn output(command: &mut Command) -> String {
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{command:?}: {errors}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_example_finds_the_best_pair() {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("portfolio");
    output(
        Command::new("cc")
            .args(["-std=c89", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-Iinclude"])
            .args(["examples/portfolio.c", "-ltabufolio", "-L"])
            .arg(library_folder())
            .arg("-o")
            .arg(&program),
    );
    // By the closed form for two assets, this pair scores -0.028, and the next best -0.0268.
    assert_eq!(
        output(Command::new(program).env("LD_LIBRARY_PATH", library_folder())),
        "asset 0: 0.0000\nasset 1: 0.6000\nasset 2: 0.4000\nasset 3: 0.0000\n"
    );
}

#[test]
fn the_exports_are_the_functions_of_the_header() {
    let library = library_folder().join("libtabufolio.so");
    let symbols = output(Command::new("nm").args(["-D", "--defined-only"]).arg(library));
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.split(' ').next_back()).collect();
    let declared: BTreeSet<_> = include_str!("../include/tabufolio.h")
        .lines()
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .filter(|name| name.starts_with("tbf_"))
        .collect();
    assert!(declared.contains("tbf_solve"));
    assert_eq!(exported, declared);
}
