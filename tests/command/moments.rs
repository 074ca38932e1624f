//! A covariance table, with means matched by name.

use crate::support::{Run, Sheet, close, feed, save};

const COVARIANCE: &str = ",A,B,C\nA,0.04,0.01,0.02\nB,0.01,0.09,0\nC,0.02,0,0.16\n";
const MEANS: &str = "asset,mean\nA,0.05\nB,0.08\nC,0.12\n";

/// `name` keeps the files of tests that run at once apart.
fn solve(name: &str, covariance: &str, means: &str, flags: &str) -> Run {
    save(name, means);
    feed(&format!("solve - --means {name} --lambda 0.7 --format json {flags}"), covariance)
}

#[track_caller]
fn check(run: Run, names: [&str; 3]) {
    let point = run.point();
    let [a, b, c] = names.map(|name| point.weight(name));
    let variance = 0.04 * a * a + 0.09 * b * b + 0.16 * c * c + 0.02 * a * b + 0.04 * a * c;
    assert!(a.min(b).min(c) > 0.1 && close(point.get("variance"), variance), "{point:?}");
    assert!(close(point.get("return"), 0.05 * a + 0.08 * b + 0.12 * c), "{point:?}");
}

#[test]
fn every_layout_gives_the_same_market() {
    let covariances = [
        COVARIANCE,
        "A;B;C\n0,04;0,01;0,02\n0,01;0,09;0\n0,02;0;0,16\n",
        "A,0.04,0.01,0.02\nB,0.01,0.09,0\nC,0.02,0,0.16\n",
        "name,A,B,C\nC,0.02,0,0.16\nA,0.04,0.01,0.02\nB,0.01,0.09,0\n",
        "C,B,A,name\n0.02,0.01,0.04,A\n0,0.09,0.01,B\n0.16,0,0.02,C\n",
        ",A,B,C\nA,0.04,,\nB,0.01,0.09,\nC,0.02,0,0.16\n",
        ",A,B,C\nA,0.04\nB,0.01,0.09\nC,0.02,0,0.16\n",
        ",A,B,C\nA,0.04,0.01,0.02\nB,,0.09,0\nC,,,0.16\n",
        ",A,B,C\n0,0.04,0.01,0.02\n1,0.01,0.09,0\n2,0.02,0,0.16\n",
        "  A B C\nA 0.04 0.01 0.02\nB 0.01 0.09 0\nC 0.02 0 0.16\n",
    ];
    for covariance in covariances {
        check(solve("layout.csv", covariance, MEANS, ""), ["A", "B", "C"]);
    }
    let means = [
        "C,0.12\nA,0.05\nB,0.08\n",
        "B,C,A\n0.08,0.12,0.05\n",
        ",0\nC,0.12\nB,0.08\nA,0.05\n",
        "C;12%\nD;3%\nB ;8,0%\nA;5%\n",
        "0.05\n0.08\n0.12\n",
        "0\n0.05\n0.08\n0.12\n",
        ",0\n0,0.05\n1,0.08\n2,0.12\n",
        "0,1,2\n0.05,0.08,0.12\n",
        "Ticker,0\nC,0.12\nB,0.08\nA,0.05\n",
    ];
    for means in means {
        check(solve("layout.csv", COVARIANCE, means, ""), ["A", "B", "C"]);
    }
}

#[test]
fn assets_may_be_numbered_or_unnamed() {
    let bare = "0.04\t0.01\t0.02\n0.01\t0.09\t0\n0.02\t0\t0.16\n";
    check(solve("bare.csv", bare, "0.05\n0.08\n0.12\n", ""), ["1", "2", "3"]);
    check(solve("bare.csv", bare, MEANS, "").says("by position"), ["A", "B", "C"]);
    let tokyo = |text: &str| text.replace('A', "7203").replace('B', "6758").replace('C', "9984");
    let means = tokyo("C,0.12\nA,0.05\nB,0.08\n");
    check(solve("bare.csv", &tokyo(COVARIANCE), &means, ""), ["7203", "6758", "9984"]);
}

#[test]
fn a_mismatch_is_refused() {
    let refused = |covariance: &str, means: &str, words: &str| {
        solve("mismatch.csv", covariance, means, "").fails(2, words);
    };
    refused(COVARIANCE, &MEANS.replace("B,", "b,"), "no mean for \"B\"; did you mean \"b\"?");
    refused(
        COVARIANCE,
        &MEANS.replace("B,", "A,"),
        "row 3, column 1: the name \"A\" is also in row 2",
    );
    refused(
        COVARIANCE,
        &MEANS.replace("0.08", ""),
        "row 3, column 2 (\"mean\"): the mean is missing",
    );
    refused(COVARIANCE, "0.05\n0.08\n", "2 means for 3 assets");
    refused(&COVARIANCE.replace("\nB", "\nD"), MEANS, "row 3: there is no asset \"D\"");
    refused(&COVARIANCE.replace("C,0.02,0,0.16\n", ""), MEANS, "2 rows and 3 columns");
    refused(&COVARIANCE.replace("B,0.01", "B,0.03"), MEANS, "symmetric");
}

#[test]
fn an_indefinite_matrix_is_repaired_only_on_request() {
    let indefinite = COVARIANCE.replace("0.01", "0.0678");
    solve("repair.csv", &indefinite, MEANS, "").fails(2, "--repair");
    solve("repair.csv", &indefinite, MEANS, "--repair")
        .ok()
        .says("repair changed the covariance by 0.0");
    check(solve("repair.csv", COVARIANCE, MEANS, "--repair").says("no repair"), ["A", "B", "C"]);
}

#[test]
fn given_means_replace_those_of_a_history() {
    let history = "A,B,C\n0.01,0.02,-0.01\n-0.02,0.01,0.03\n0.01,-0.03,0.02\n0.02,0.01,-0.04\n";
    let point = solve("views.csv", history, MEANS, "--kind returns").point();
    assert!(close(point.get("return"), 0.12), "{point:?}");
}

#[test]
fn the_least_risk_needs_no_means() {
    save("least.csv", MEANS);
    let expected = feed("solve - --means least.csv --format json", COVARIANCE).point();
    let shuffled = "name,A,B,C\nC,0.02,0,0.16\nA,0.04,0.01,0.02\nB,0.01,0.09,0\n";
    let bare = "0.04,0.01,0.02\n0.01,0.09,0\n0.02,0,0.16\n";
    for covariance in [COVARIANCE, shuffled, bare, ",A,B,C\nA,0.04\nB,0.01,0.09\nC,0.02,0,0.16\n"] {
        let point = feed("solve - --format json", covariance).point();
        assert!(
            close(point.get("variance"), expected.get("variance")) && point.0["return"].is_null()
        );
    }
    assert!(!feed("solve -", COVARIANCE).ok().stdout.contains("return"));
    for command in ["solve - --lambda 0.5", "solve - --max-sharpe", "frontier -"] {
        feed(command, COVARIANCE).fails(2, "give --means");
    }
}

#[test]
fn means_for_another_period_get_a_warning() {
    let warns = |means: &str, flags: &str| {
        let run =
            solve("scale.csv", &Sheet::prices().csv(), means, &format!("--kind prices {flags}"));
        run.ok().stderr.contains("out of scale")
    };
    let (annual, daily) = ("0.1\n0.12\n0.15\n", "0.0004\n0.0005\n0.0006\n");
    assert!(warns(annual, "") && !warns(annual, "--periods-per-year 12"));
    assert!(!warns(daily, "") && warns(daily, "--periods-per-year 12"));
}
