//! The mandate file, and the worked examples. Each example's limits are stated again here.

use crate::support::{
    ALL_HELD, Point, Run, Sheet, close, command, encodings, feed, finish, run, save,
};
use std::path::Path;

const SLACK: f64 = 1e-9;

/// The example's text, and the result of the command in its opening comment.
pub fn example(name: &str) -> (String, Point) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(root.join("examples/mandates").join(name)).unwrap();
    let args = text.lines().find_map(|line| line.strip_prefix("#   tabufolio ")).unwrap();
    let run = finish(command(&format!("{args} --format json")).current_dir(root), b"");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    (text, run.point())
}

/// The `NAME = number` lines under a heading.
pub fn listed<'a>(text: &'a str, heading: &str) -> Vec<(&'a str, f64)> {
    let lines = text.lines().skip_while(|line| *line != heading).skip(1);
    let pairs = lines.map_while(|line| line.split_once(" = "));
    pairs.map(|(name, value)| (name, value.trim_matches(['"', '%']).parse().unwrap())).collect()
}

pub fn within(value: f64, least: f64, most: f64) -> bool {
    (least - SLACK..=most + SLACK).contains(&value)
}

pub fn demo(flags: &str, mandate: &str) -> Run {
    feed(&format!("solve --demo --mandate - --format json {flags}"), mandate)
}

#[test]
fn the_sector_fund_keeps_every_limit() {
    let (text, point) = example("sector-fund.toml");
    let sector = |prefix: &str| {
        let held = point.weights().into_iter().filter(|(name, _)| name.starts_with(prefix));
        held.fold((0, 0.0), |(count, sum), (_, weight)| (count + 1, sum + weight))
    };
    assert!((8..=10).contains(&sector("").0) && close(sector("").1, 1.0));
    assert!(point.weights().iter().all(|&(_, weight)| within(weight, 0.04, 0.2)));
    assert!(within(point.weight("TECH1"), 0.06, 0.1) && within(sector("TECH").1, 0.2, 0.35));
    assert_eq!(point.weight("OIL3") + point.weight("OIL7"), 0.0);
    assert!(sector("BANK").0 >= 2 && sector("UTIL").0 <= 1 && within(sector("UTIL").1, 0.0, 0.15));
    assert!(within(sector("DRUG").1 + sector("UTIL").1, 0.0, 0.45));
    let carbon = listed(&text, "[linear.carbon.coefficients]");
    assert_eq!(carbon.len(), 14);
    assert!(within(
        carbon.iter().map(|(name, tonnes)| tonnes * point.weight(name)).sum(),
        0.0,
        60.0
    ));
}

#[test]
fn the_tracker_follows_its_index() {
    let (text, point) = example("index-tracker.toml");
    assert!(point.weights().len() <= 10);
    assert!(point.weights().iter().all(|&(_, weight)| within(weight, 0.03, 0.2)));
    // Freed of its limits it is the index, and with fewer holdings it is further off.
    let free = demo("--max-held 40 --min-weight 0", &text).point();
    let index = listed(&text, "[benchmark]");
    assert_eq!(index.len(), 40);
    assert!(index.iter().all(|(name, percent)| (free.weight(name) - percent / 100.0).abs() < 1e-6));
    let fewer = demo("--max-held 5", &text).point();
    assert!(0.0 < point.get("volatility") && point.get("volatility") < fewer.get("volatility"));
}

#[test]
fn the_rebalance_counts_its_trades() {
    let (text, point) = example("rebalance.toml");
    assert!(point.weights().len() <= 8);
    assert!(point.weights().iter().all(|&(_, weight)| within(weight, 0.04, 0.2)));
    let sale = |&(name, holding): &(&str, f64)| (holding - point.weight(name)).max(0.0);
    let sold: f64 = listed(&text, "[holdings]").iter().map(sale).sum();
    let cost = (0.0015 + 0.001) * sold + (0.02 - 0.001) * sale(&("BANK4", 0.14));
    assert!(within(2.0 * sold, 0.22, 0.4) && close(point.get("turnover"), 2.0 * sold));
    assert!(close(point.get("cost"), cost));

    let csv = feed("solve --demo --mandate - --lambda 0.7 --format csv", &text).ok().stdout;
    assert!(csv.starts_with("asset,weight,holding,trade\n"));
    let trades =
        csv.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse::<f64>().unwrap());
    assert!(close(trades.map(f64::abs).sum(), 2.0 * sold));
}

#[test]
fn each_key_binds() {
    let weight = |mandate: &str, name: &str| demo("", mandate).point().weight(name);
    let free = demo("", "min_held = 1").point();
    let (first, _) = free.weights()[0];
    assert!(free.weight("TECH1") == 0.0 && free.weight(first) > 0.1);
    assert_eq!(weight(&format!("excluded = ['{first}']"), first), 0.0);
    assert_eq!(weight(&format!("min_weight = 0.01\nassets.{first}.max_weight = 0"), first), 0.0);
    let binding = [
        "min_weight = 0.25\nrequired = ['TECH1']",
        "required = ['TECH1']\nassets.TECH1.min_weight = '25%'",
        "min_weight = 0.25\ngroups.g = { assets = ['TECH1'], min_held = 1 }",
        "groups.g = { assets = ['TECH1'], min_weight = 0.25 }",
        "linear.row = { coefficients = { TECH1 = 2 }, min = 0.5 }",
        "linear.row = { coefficients = { TECH1 = -2 }, max = -0.5 }",
        "turnover_limit = 1.5\nholdings.TECH1 = 1",
    ];
    for mandate in binding {
        assert!(close(weight(mandate, "TECH1"), 0.25), "{mandate}");
    }
    assert!(close(
        demo("", "buy_cost = 0.01\nassets.TECH1.buy_cost = 0.5").point().get("cost"),
        0.01
    ));
}

#[test]
fn flags_replace_top_level_keys() {
    let point = demo("-k 3 --min-weight 0.3", "min_held = 8\nmin_weight = 0.01").point();
    assert!(
        point.weights().len() == 3 && point.weights().iter().all(|&(_, w)| within(w, 0.3, 1.0))
    );
}

#[test]
fn saved_forms_give_the_clean_result() {
    let clean = "# Our fund\nmax_weight = 0.6\n\n[groups.food]\nassets = [\"Nestlé\", \"Acme Corp\"]\n\
                 min_weight = 0.81\n\n[assets.\"BRK.B\"]\nmin_weight = 0.17\n";
    save("mandate-prices.csv", Sheet::prices().csv());
    let flags = format!("solve mandate-prices.csv {ALL_HELD} --mandate -");
    let expected = feed(&flags, clean).point();
    assert!(within(expected.weight("BRK.B"), 0.17, 0.19));
    let mut forms = encodings(clean);
    forms.push(("padded names", clean.replace("\"Nestlé\"", "\" Nestlé  \"").into()));
    forms.push(("percent signs", clean.replace("0.81", "\"81 %\"").into()));
    forms.push(("numbers as text", clean.replace("0.81", "'0.81'").into()));
    for (name, form) in forms {
        assert_eq!(feed(&flags, form).point(), expected, "{name}");
    }
    feed(&flags, clean.replace("\"BRK.B\"", "BRK.B"))
        .fails(2, "line 8: a name with a dot needs quotes");
}

#[test]
fn a_fault_has_its_line_and_a_suggestion() {
    let cases = [
        ("\nmax_wieght = 0.2", "line 2: unknown key \"max_wieght\"; did you mean \"max_weight\"?"),
        ("[group.a]", "unknown key \"group\"; did you mean \"groups\"?"),
        (
            "[groups.a]\nasets = []",
            "line 2: unknown key \"groups.a.asets\"; did you mean \"assets\"?",
        ),
        ("xyz = 1", "unknown key \"xyz\"; choose from \"min_held\", "),
        (
            "required = [\n'TECH1',\n'bank2']",
            "line 3: there is no asset \"bank2\"; did you mean \"BANK2\"?",
        ),
        ("[holdings]\nOLI5 = 1", "line 2: there is no asset \"OLI5\"; did you mean \"OIL5\"?"),
        (
            "[holdings]\nOIL5 = 1\n'OIL5 ' = 0",
            "line 3: \"holdings.OIL5 \" names an asset for the second",
        ),
        ("[holdings]\nOIL5 = 1\nturnover_limit = 1", "move it above the first [table]"),
        ("max_held = 2.5", "\"max_held\" must be a whole number from 0 up, not \"2.5\""),
        ("max_weight = nan", "\"max_weight\" must be a number"),
        ("max_weight = 0,2", "line 1: "),
        ("max_weight = -1", "the maximum weight is -1; it must be from 0 to"),
        ("required = 'TECH1'", "must be a list of names"),
        ("required = [\u{201c}TECH1\u{201d}]", "straight quotes"),
        ("[groups.a]\nmax_weight = 0.3", "\"groups.a\" has no assets"),
        (
            "[groups.a]\nassets = ['OIL1']\nmax_weight = 30",
            "line 3: \"groups.a.max_weight\" must be from 0 to 1",
        ),
        ("[groups.a]\nassets = ['OIL1', 'OIL1']", "line 1: asset \"OIL1\" is in the group twice"),
        ("[linear.a]\ncoefficients.OIL1 = 1", "has neither min nor max"),
        ("assets.OIL1 = { min_weight = 0.3, max_weight = 0.2 }", "of asset \"OIL1\""),
        ("", "the file is empty"),
    ];
    for (mandate, words) in cases {
        demo("", mandate).fails(2, words);
    }
    demo("", "holdings = { OIL1 = 0.5 }").ok().says("the weights of the holdings sum to 0.5,");
}

#[test]
fn an_infeasible_mandate_has_its_own_exit_code_and_names_the_conflict() {
    run("solve --demo -k 10 --min-weight 0.15").fails(3, "1.5");
    demo("", "required = ['OIL1']\nexcluded = ['OIL1']").fails(3, "\"OIL1\"");
    demo("", "max_weight = 0.2\ngroups.oil = { assets = ['OIL1'], min_weight = 0.5 }")
        .fails(3, "\"oil\"");
}
