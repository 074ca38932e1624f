//! The command on the public data, as it was found.

use crate::common::{data, numbers};
use crate::support::{Run, close, command, finish};

/// Runs with `files` in place of the `{}` in `args`. Their paths may hold spaces.
fn run(args: &str, files: &[&str]) -> Run {
    let (mut command, mut files) = (command(""), files.iter());
    for arg in args.split(' ') {
        command.arg(if arg == "{}" { data(files.next().unwrap()) } else { arg.into() });
    }
    finish(&mut command, b"")
}

#[test]
#[ignore = "needs the public data"]
fn the_nikkei_frontier_lies_just_inside_the_published_unconstrained_one() {
    let args = "frontier {} -k 10 --min-weight 0.01";
    assert_eq!(run(args, &["orlib/port5.txt"]).ok().stdout.lines().count(), 1 + 51);
    let published = numbers("orlib/portef5.txt");
    for point in run(&format!("{args} --format json"), &["orlib/port5.txt"]).points() {
        assert!(point.weights().len() == 10 && point.weights().iter().all(|w| w.1 > 0.01 - 1e-12));
        // Published points go down in return, so this one has no more risk than the frontier here.
        let below = published.chunks(2).find(|pair| pair[0] <= point.get("return"));
        let least = below.unwrap_or(&published[published.len() - 2..])[1];
        assert!((least..1.5 * least).contains(&point.get("variance")), "{point:?}");
    }
}

#[test]
#[ignore = "needs the public data"]
fn the_spreadsheets_are_read_as_found() {
    let files = [
        (
            "spreadsheets/french_49_industries.csv",
            " --kind returns --percent",
            "49 assets (Agric to Other), 120 periods",
        ),
        (
            "spreadsheets/sp200_daily_returns.csv",
            " --kind returns --percent",
            "2013/2/11 to 2014/2/21",
        ),
        ("cesarone/eurostoxx48/price48_time.txt", "", "48 unnamed assets, 265 periods of prices"),
    ];
    for (file, kind, summary) in files {
        let args = format!("solve {{}}{kind} -k 6 --min-weight 0.03 --lambda 0.9 --format csv");
        let csv = run(&args, &[file]).ok().says(summary).stdout;
        let rows = csv.strip_prefix("asset,weight\n").unwrap().lines();
        let weights: Vec<f64> =
            rows.map(|row| row.split_once(',').unwrap().1.parse().unwrap()).collect();
        assert!(weights.len() == 6 && weights.iter().all(|&weight| weight >= 0.03), "{csv}");
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-9 && !csv.contains(' '), "{csv}");
    }
}

#[test]
#[ignore = "needs the public data"]
fn a_singular_covariance_and_its_means_are_read_as_found() {
    let files = ["cesarone/sp476/Cov476.txt", "cesarone/sp476/MRet476.txt"];
    let args = "solve {} --means {} -k 6 --min-weight 0.03 --lambda 0.9 --format json";
    let (point, [covariance, mean]) = (run(args, &files).point(), files.map(numbers));
    let index = |&(name, weight): &(&str, f64)| (name.parse::<usize>().unwrap() - 1, weight);
    let held: Vec<(usize, f64)> = point.weights().iter().map(index).collect();
    let dot = |row: &[f64]| held.iter().map(|&(asset, weight)| row[asset] * weight).sum::<f64>();
    let variance =
        held.iter().map(|&(asset, weight)| weight * dot(&covariance[476 * asset..])).sum();
    assert!(close(point.get("return"), dot(&mean)) && close(point.get("variance"), variance));
}
