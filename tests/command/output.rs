//! What is written, and where.

use crate::support::{Sheet, close, command, feed, path, records, run, save};
use std::fs;

#[test]
fn csv_holds_the_result_alone() {
    let point = run("solve --demo --format json").point();
    let rows = records(&run("solve --demo --format csv").ok().says("outcome ").stdout);
    assert_eq!(rows[0], ["asset", "weight"]);
    assert_eq!(rows.len(), 1 + 6);
    assert!(rows[1..].iter().all(|row| close(row[1].parse().unwrap(), point.weight(&row[0]))));

    let points = run("frontier --demo --points 3 --format json").points();
    let rows = records(&run("frontier --demo --points 3 --format csv").ok().stdout);
    let header = "lambda,outcome,return,volatility,variance,held,objective,bound,gap";
    assert!(rows[0].join(",").starts_with(header) && rows.len() == 4);
    for (row, point) in rows[1..].iter().zip(points) {
        assert!(close(row[2].parse().unwrap(), point.get("return")));
        let mut weights = rows[0].iter().zip(row).rev().take(40);
        assert!(weights.all(|(name, weight)| close(weight.parse().unwrap(), point.weight(name))));
    }
}

#[test]
fn a_name_stays_text() {
    let sheet = Sheet::prices().with(1, 2, "=1+1").with(1, 3, "\"@a, \"\"b\"\"\"").with(
        1,
        4,
        "\u{1b}[31mc",
    );
    let flags = "- -k 3 --min-weight 0.1";
    let expected = ["'=1+1", "'@a, \"b\"", "[31mc"];
    let rows = records(&feed(&format!("solve {flags} --format csv"), sheet.csv()).ok().stdout);
    assert!(expected.iter().all(|name| rows.iter().any(|row| row[0] == *name)), "{rows:?}");
    let rows = records(&feed(&format!("frontier {flags} --format csv"), sheet.csv()).ok().stdout);
    assert_eq!(rows[0][rows[0].len() - 3..], expected);
    assert!(
        feed(&format!("solve {flags} --format json"), sheet.csv()).point().weight("=1+1") > 0.0
    );
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let _ = fs::remove_dir_all(path("results"));
    fs::create_dir(path("results")).unwrap();
    let content = || fs::read_to_string(path("results/out.csv")).unwrap();
    save("results/out.csv", "yesterday");
    run("solve --demo -k 10 --min-weight 0.15 -o results/out.csv").fails(3, "error");
    run("solve results/out.csv -o results/../results/out.csv").fails(2, "will not write");
    run("solve --demo -o results/absent/out.csv").fails(2, "no such folder");
    assert_eq!(content(), "yesterday");

    // The old file is replaced, never written into, so a reader of it sees no half of the new one.
    let old = fs::File::open(path("results/out.csv")).unwrap();
    assert_eq!(run("solve --demo -o results/out.csv").ok().stdout, "");
    assert_eq!(std::io::read_to_string(old).unwrap(), "yesterday");
    assert_eq!(content(), run("solve --demo --format csv").stdout);
    assert_eq!(fs::read_dir(path("results")).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file() {
    let _ = fs::remove_dir_all(path("limited"));
    fs::create_dir(path("limited")).unwrap();
    save("limited/out.csv", "yesterday");
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" frontier --demo -o limited/out.csv";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_tabufolio")]).current_dir(path(""));
    assert_eq!(shell.output().unwrap().status.code(), Some(1));
    assert_eq!(fs::read_to_string(path("limited/out.csv")).unwrap(), "yesterday");
    assert_eq!(fs::read_dir(path("limited")).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    // The command waits for its input, so both pipes are closed before it writes.
    let mut child = command("frontier -").spawn().unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    let csv = Sheet::prices().csv();
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), csv.as_bytes()).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn no_progress_bar_goes_into_a_pipe() {
    let run = run("frontier --demo --effort 1e6 --time-limit 0.3").ok();
    assert!(!run.stderr.contains('\r'), "{}", run.stderr);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs util-linux's script, for a terminal"]
fn a_terminal_gets_a_progress_bar_that_is_cleared() {
    let mut script = std::process::Command::new("script");
    let line = "\"$TABUFOLIO\" frontier --demo --effort 1e6 --time-limit 0.5 >/dev/null";
    script.args(["-qec", line, "/dev/null"]).env("TABUFOLIO", env!("CARGO_BIN_EXE_tabufolio"));
    let screen = String::from_utf8(script.output().unwrap().stdout).unwrap();
    assert!(screen.contains("\r[") && screen.contains("   \rwarning: "), "{screen:?}");
}

#[test]
fn a_frontier_can_be_drawn() {
    let _ = fs::remove_file(path("frontier.svg"));
    assert!(!run("frontier --demo --sweep return --plot frontier.svg").ok().stdout.is_empty());
    let svg = fs::read_to_string(path("frontier.svg")).unwrap();
    assert!(svg.contains("<svg") && svg.contains("Synthetic market"));
    run("frontier --demo --plot frontier.png").fails(2, "ends in .svg");
}

#[test]
fn an_answer_that_is_not_proved_says_how_many_walks_agree() {
    let usual = run("solve --demo --lambda 1 --format json").point();
    let timed = run("solve --demo --lambda 1 --search-time 0.001 --format json").point();
    assert!((1.0..=usual.get("walks")).contains(&usual.get("agreeing_walks")));
    assert!(timed.get("walks") >= usual.get("walks") + 8.0);
    assert!(run("solve --demo --lambda 1").ok().stdout.contains("agreeing_walks"));
    assert!(!run("solve --demo --lambda 1 --method exact").ok().stdout.contains("walks"));
}
