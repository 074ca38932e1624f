//! Whatever `baseline.txt` lists has been promised to callers, and must still be there, unchanged.

use std::collections::BTreeSet;
use std::ffi::{CStr, c_char};
use std::fmt::Debug;
use tabufolio::{Goal, Problem, frontier_error};

const BASELINE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/abi_baseline/baseline.txt");
const HEADER: &str = include_str!("../../include/tabufolio.h");

unsafe extern "C" {
    safe fn tbf_status_name(status: i32) -> *const c_char;
}

/// A declaration on one line, without the names of its parameters, which no binary depends on.
fn signature(declaration: &str) -> String {
    let line = declaration.split_whitespace().collect::<Vec<_>>().join(" ").replace("struct ", "");
    let Some((head, parameters)) = line.trim_end_matches(");").rsplit_once('(') else {
        return line;
    };
    let types = parameters.split(", ").map(|parameter| match parameter.rfind([' ', '*']) {
        Some(end) => parameter[..=end].trim_end(),
        None => parameter,
    });
    format!("{head}({});", types.collect::<Vec<_>>().join(", "))
}

/// The constants, types and functions. Each follows a comment, as `tests/header.rs` ensures.
fn declarations(header: &str) -> Vec<String> {
    let header = header.replace("\r\n", "\n");
    let blocks = header.split("\n\n").filter(|block| block.starts_with("/**"));
    let code = blocks.map(|block| signature(block.split_once("*/").unwrap().1));
    code.filter(|line| !line.contains("TBF_ABI_VERSION")).collect()
}

/// The names that a call accepts, from its answer to one that it does not.
fn choices<T: Debug>(what: &str, refusal: tabufolio::Result<T>) -> Vec<String> {
    let error = refusal.unwrap_err();
    let (_, list) = error.message().split_once("choose from ").unwrap_or_else(|| panic!("{error}"));
    list.split(", ").map(|name| format!("{what} {name}")).collect()
}

fn options(problem: &mut Problem) -> Vec<String> {
    let mut lines = Vec::new();
    for line in choices("option", problem.set_option("?", 0)) {
        let name = line.strip_prefix("option ").unwrap();
        if name == "force_panic" {
            continue;
        }
        let error = problem.set_option(name, "?").unwrap_err();
        match error.message().strip_suffix(", not \"?\"") {
            Some(name_and_type) => lines.push(name_and_type.into()),
            None => lines.extend(choices::<()>(&format!("{line} takes"), Err(error))),
        }
    }
    lines
}

/// `tbf_progress_value` gives no message, so its names are the quoted words of its comment.
/// `tests/host` asks the library for each.
fn progress_values() -> Vec<String> {
    let before = HEADER.split_once("tbf_status tbf_progress_value").unwrap().0;
    let quoted = before.rsplit_once("/**").unwrap().1.split('"').skip(1).step_by(2);
    quoted.map(|name| format!("progress value {name}")).collect()
}

fn status_names() -> Vec<String> {
    // SAFETY: the function returns a static string for any number.
    let name = |status| unsafe { CStr::from_ptr(tbf_status_name(status)) }.to_str().unwrap();
    let known = (0..).take_while(|&status| name(status).starts_with("TBF_"));
    known.map(|status| format!("status {status} is named {}", name(status))).collect()
}

fn interface() -> Vec<String> {
    let mut problem = Problem::new(2).unwrap();
    problem.estimate_from_returns(&[0.1, 0.2, 0.3, 0.1, 0.0, 0.3]).unwrap();
    let solution = problem.solve(Goal::RiskAversion, &[0.5]).unwrap();
    let line = [(1.0, 1.0), (2.0, 2.0)];
    [
        declarations(HEADER),
        status_names(),
        options(&mut problem),
        choices("clear", problem.clear("?")),
        choices("result value", solution.points()[0].value("?")),
        choices("estimate value", problem.estimate_value("?")),
        progress_values(),
        choices("error measure", frontier_error("?", "variance", &line, &line)),
        choices("error axis", frontier_error("mean", "?", &line, &line)),
    ]
    .concat()
}

#[test]
fn the_interface_only_grows() {
    let (baseline, now) = (std::fs::read_to_string(BASELINE).unwrap(), interface());
    let promised: BTreeSet<_> = baseline.lines().collect();
    let lost: Vec<_> = promised.iter().filter(|&line| !now.iter().any(|it| it == line)).collect();
    assert!(lost.is_empty(), "removed or changed, which breaks callers: {lost:#?}");

    let added: Vec<_> = now.iter().filter(|line| !promised.contains(line.as_str())).collect();
    if std::env::var_os("TABUFOLIO_EXTEND_BASELINE").is_some() {
        std::fs::write(BASELINE, now.join("\n") + "\n").unwrap();
    } else {
        assert!(added.is_empty(), "new; to promise these, run `make baseline`: {added:#?}");
    }
}

#[test]
fn a_change_shows_unless_it_only_renames_a_parameter() {
    let changed = |from, to| {
        assert!(HEADER.contains(from));
        declarations(&HEADER.replace(from, to)) != declarations(HEADER)
    };
    assert!(changed("double lambda,", "float lambda,"));
    assert!(changed("const double *mean", "double *mean"));
    assert!(changed("TBF_BUSY 6", "TBF_BUSY 8"));
    assert!(changed("typedef int32_t tbf_status", "typedef int64_t tbf_status"));
    assert!(changed(" tbf_solve(", " tbf_solve_one("));
    assert!(!changed("double lambda,", "double aversion,"));
}
