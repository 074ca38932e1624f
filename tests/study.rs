//! `tabufolio study`, run as a user would.
#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn folder(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("study").join(name);
    let _ = fs::remove_dir_all(&path);
    fs::create_dir_all(&path).unwrap();
    path
}

fn study(data: &Path, out: &Path) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tabufolio"));
    command.arg("study").arg(data).arg("--out").arg(out).output().unwrap()
}

#[test]
fn a_fault_in_the_data_is_named() {
    let data = folder("faults");
    let assert_refused = |code: i32, words: &str| {
        let output = study(&data, &data.join("out"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(code) && message.contains(words), "{message}");
        assert!(output.stdout.is_empty() && !data.join("out/tables.md").exists());
    };
    assert_refused(2, "there is no port1.txt");
    for set in 1..=5 {
        fs::write(data.join(format!("port{set}.txt")), "1\n0.01 0.1\n").unwrap();
    }
    assert_refused(3, "Hang Seng: at least 10 holdings");
    fs::write(data.join("port4.txt"), "1\n0.01 wide\n").unwrap();
    assert_refused(2, "port4.txt: line 2");
}

/// The rows of a table that are about one method, without the time that ends a row of Table I.
fn rows<'a>(text: &'a str, method: &str) -> Vec<Vec<&'a str>> {
    let cells = text.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let wanted = cells.filter(|cells| cells.get(3) == Some(&method));
    wanted.map(|cells| cells.into_iter().take(8).collect()).collect()
}

#[test]
#[ignore = "needs the public data"]
fn the_documented_tables_are_the_studys() {
    let out = folder("whole").join("new");
    let output = study(&common::data(""), &out);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tables = fs::read_to_string(out.join("tables.md")).unwrap();
    assert_eq!(tables.as_bytes(), output.stdout);

    // The token ring's path depends on rounding, and so on the processor. The optima do not.
    assert_eq!(rows(&tables, "hybrid"), rows(include_str!("../docs/paper.md"), "hybrid"));
    for method in ["token-ring", "hybrid"] {
        assert_eq!(rows(&tables, method).len(), 10);
        for set in 1..=5 {
            let plot = fs::read_to_string(out.join(format!("port{set}-{method}.svg"))).unwrap();
            assert!(plot.contains(method) && plot.contains("Unconstrained"));
        }
    }
}
