//! An account, its orders, and the page of the manual that walks through them.

use crate::support::{
    Point, Run, Sheet, close, command, encodings, feed, finish, records, run, save,
};
use std::collections::HashMap;
use std::path::Path;

const HOLDINGS: &str =
    "asset,shares,price,lot_size\nNestlé,1200,,25\nAcme Corp,7,1500.5,\nBRK.B,33,,10\n";
const MANDATE: &str = "max_weight = 0.5\nbuy_cost = 0.002\nsell_cost = 0.001\nfixed_cost = 0.0001";

/// Solves the prices of `Sheet` with these holdings. `test` names the files.
fn solve(test: &str, flags: &str, holdings: impl AsRef<[u8]>) -> Run {
    save(&format!("{test}.csv"), Sheet::prices().csv());
    save(&format!("{test}.toml"), MANDATE);
    feed(&format!("solve {test}.csv --mandate {test}.toml --holdings - {flags}"), holdings)
}

/// The shares, price and lot size of each asset in `HOLDINGS`.
fn account() -> HashMap<&'static str, [f64; 3]> {
    let last = Sheet::prices().numbers().pop().unwrap();
    HashMap::from([
        ("Nestlé", [1200.0, last[0], 25.0]),
        ("Acme Corp", [7.0, 1500.5, 1.0]),
        ("BRK.B", [33.0, last[2], 10.0]),
    ])
}

fn invested() -> f64 {
    account().values().map(|[shares, price, _]| shares * price).sum()
}

/// Carries the orders out as a broker would, and holds the end against the portfolio.
#[track_caller]
fn settle(point: &Point, mut cash: f64) {
    let (mut account, value) = (account(), invested() + cash);
    let orders = point.0["orders"].as_array().unwrap();
    assert!(!orders.is_empty() && point.0["trades"] == orders.len());
    for order in orders {
        let [held, price, lot] = account.get_mut(order["asset"].as_str().unwrap()).unwrap();
        let number = |key: &str| order[key].as_f64().unwrap();
        let (sign, rate) = if order["side"] == "buy" { (1.0, 0.002) } else { (-1.0, 0.001) };
        *held += sign * number("shares");
        assert!(number("shares") % *lot == 0.0 || *held == 0.0, "{order}");
        assert!(number("price") == *price && close(number("value"), number("shares") * *price));
        assert!(close(number("cost"), rate * number("value") + 0.0001 * value), "{order}");
        cash -= sign * number("value") + number("cost");
        assert!((number("cash") - cash).abs() < 1e-6, "{order}");
    }
    assert!((0.0..=0.01 * value).contains(&cash) && (point.get("cash_left") - cash).abs() < 1e-6);
    for (name, [held, price, _]) in account {
        assert!((point.weight(name) - held * price / value).abs() < 1e-9, "{name}");
        assert!(held * price <= 0.5 * value, "{name}");
    }
}

#[test]
fn the_orders_lead_to_the_portfolio_and_are_paid_for() {
    let cases = [
        (String::new(), 0.0),
        ("--cash 5000".into(), 5000.0),
        ("--cash 5000 --deposit 20000".into(), 25_000.0),
        ("--cash 5000 --withdraw 30000".into(), -25_000.0),
        ("--deposit -30000".into(), -30_000.0),
        (format!("--value {} --deposit 500", invested() + 1000.0), 1500.0),
    ];
    for (flags, cash) in cases {
        settle(&solve("settle", &format!("--format json {flags}"), HOLDINGS).point(), cash);
    }
}

#[test]
fn every_format_has_the_same_orders() {
    let solve = |format: &str| solve("formats", &format!("--cash 800 --format {format}"), HOLDINGS);
    let point = solve("json").point();
    let left = format!("{:.2}", point.get("cash_left"));
    let rows = records(&solve("csv").ok().says(&format!("cash left {left}")).stdout);
    assert_eq!(rows[0], ["asset", "side", "shares", "price", "value", "cost", "cash"]);
    let (orders, table) = (point.0["orders"].as_array().unwrap(), solve("table").ok().stdout);
    assert_eq!(rows.len(), 1 + orders.len());
    for (row, order) in rows[1..].iter().zip(orders) {
        assert!(order["asset"] == row[0] && order["side"] == row[1]);
        let number = |column: usize| order[&rows[0][column]].as_f64().unwrap();
        assert!((2..7).all(|at| (row[at].parse::<f64>().unwrap() - number(at)).abs() < 1e-6));
        let line = table.lines().rfind(|line| line.starts_with(&row[0])).unwrap();
        assert!(line.contains(&row[1]) && line.contains(&format!("{:.2}", number(4))), "{line}");
    }
    assert!(table.ends_with(&format!("cash left  {left}\n")));
}

#[test]
fn an_account_may_start_from_cash_sell_short_or_trade_nothing() {
    let sheet = Sheet::prices().csv();
    let shares = |flags: &str| {
        let point = feed(&format!("solve - --format json {flags}"), &sheet).point();
        let orders = point.0["orders"].as_array().unwrap().iter();
        orders.map(|order| order["shares"].as_f64().unwrap()).collect::<Vec<f64>>()
    };
    let whole = shares("--value 1e6 --lot-size 20");
    assert!(!whole.is_empty() && whole.iter().all(|shares| shares % 20.0 == 0.0));
    assert!(shares("--cash 1000 --lot-size 0").iter().any(|shares| shares.fract() != 0.0));

    let short = "asset,shares\nNestlé,(50)";
    let covered = solve("starts", "--cash 1e5 --format csv", short).ok().stdout;
    let row = records(&covered).into_iter().find(|row| row[0] == "Nestlé").unwrap();
    assert!(row[1] == "buy" && row[2].parse::<f64>().unwrap() >= 50.0);

    let flags = "--max-weight 1 --trade-count-limit 0 --cash 12.5";
    assert!(
        solve("starts", flags, HOLDINGS).ok().stdout.ends_with("no orders\ncash left  12.50\n")
    );
}

#[test]
fn a_frontier_starts_from_the_account() {
    save("frontier-prices.csv", Sheet::prices().csv());
    let flags = "frontier frontier-prices.csv --holdings - --trade-count-limit 0 --points 2";
    for point in feed(&format!("{flags} --format json"), HOLDINGS).points() {
        assert!(close(point.weight("Acme Corp"), 7.0 * 1500.5 / invested()));
    }
}

#[test]
fn saved_forms_give_the_clean_result() {
    let result = |form: &[u8]| solve("forms", "--format csv", form).ok().stdout;
    let statement = "Positions\nAccount 4711,,\n\n\
        Name,Sector,Symbol,Last Price (USD),Market Value,Qty,Round lot\n\
        Berkshire,Finance,BRK.B,n/a,\"400.00\",33,10\n\
        Acme,Tools,Acme Corp,\"$1,500.50\",\"10,503.50\",7,\n\
        Nestle SA,Food,Nestlé,-,\"130,000.00\",\"1,200\",25\n\
        Old,Tools,GONE,,,0,\n\
        Prices are indicative\n";
    let mut forms = encodings(HOLDINGS);
    forms.extend([
        ("a broker's statement", statement.into()),
        ("decimal commas", HOLDINGS.replace(',', ";").replace("0.5", "0,5").into()),
        ("spaces after commas", HOLDINGS.replace(',', ", ").into()),
        ("tabs", HOLDINGS.replace(',', "\t").into()),
        ("no heading above the names", HOLDINGS.replace("asset", "").into()),
    ]);
    let whole = "asset,shares,lot_size\nNestlé,1200,\nBRK.B,33,";
    assert_eq!(result(whole.replace(',', ", ").as_bytes()), result(whole.as_bytes()));
    let expected = result(HOLDINGS.as_bytes());
    for (name, form) in forms {
        assert_eq!(result(&form), expected, "{name}");
    }
}

#[test]
fn a_fault_in_the_holdings_has_its_place() {
    let cases = [
        ("Acme Corp", "Acme Crop", "row 3, column 1: there is no asset \"Acme Crop\"; did you"),
        ("BRK.B", "Nestlé", "row 4, column 1: \"Nestlé\" is also in row 2"),
        ("BRK.B", "Cash", "remove the row, and give --cash"),
        ("BRK.B", "", "row 4, column 1: the name is missing"),
        (",7,", ",,", "row 3, column 2: the number of shares is missing"),
        (",7,", ",seven,", "row 3, column 2 (\"shares\"): \"seven\" is not a number"),
        (",7,", ",7%,", "\"7%\" is a percentage"),
        ("1200", "1,200", "row 2, column 5: the row has 5 cells"),
        ("BRK.B,33,,10", "BRK.B;33;;10", "row 4, column 2: the row ends"),
        ("1500.5", "0", "row 3, column 3 (\"price\"): \"0\" is not a positive price"),
        (",25", ",-25", "\"-25\" is a negative lot size"),
        ("shares", "amount", "found no column headed \"shares\""),
        ("shares", "weight", "the weights in column 2 (\"weight\") sum to 1240"),
        ("lot_size", "Price", "the heading \"Price\" is also in column 3"),
    ];
    for (from, to, words) in cases {
        solve("faults", "", HOLDINGS.replace(from, to)).fails(2, words);
    }
    solve("faults", "", "asset,shares\n").fails(2, "leave out --holdings");
    solve("faults", "", "asset,shares\nBRK.B,\"1,200\"").fails(2, "give --decimal");
    solve("faults", "", HOLDINGS.replace("price", "prise")).ok().says("(\"prise\") is left out");
    solve("faults", "", HOLDINGS.replace("1500.5", "15.005")).ok().says("its history ends at");
}

#[test]
fn an_account_that_cannot_be_valued_is_refused() {
    solve("refused", "--withdraw 1e9", HOLDINGS).fails(2, "nothing to invest");
    solve("refused", "--cash 1 --value 2", HOLDINGS).fails(2, "--value");
    solve("refused", "--cash 1,000", HOLDINGS).fails(2, "write a plain number");
    run("solve refused.csv --lot-size 100").fails(2, "--holdings");
    run("solve refused.csv --holdings refused.toml -o refused.toml").fails(2, "will not write");
    let with_mandate = |mandate: &str| feed("solve refused.csv --value 1e5 --mandate -", mandate);
    with_mandate("holdings.'BRK.B' = 1").fails(2, "take [holdings] out of the mandate");
    with_mandate("lot = 0.01").fails(2, "give --lot-size");
    feed("solve - --value 1e5", Sheet::returns().csv()).fails(2, "no history of prices");
    feed("solve - --value 1e5 --missing drop", Sheet::prices().with(15, 4, "").csv())
        .fails(2, "a price for \"BRK.B\", and the last row of the history has none");
}

#[test]
fn prices_come_from_the_newest_row_wherever_it_is() {
    let orders = |sheet: Sheet| feed("solve - --value 1e5 --format csv", sheet.csv()).ok().stdout;
    assert_eq!(orders(Sheet::prices().newest_first()), orders(Sheet::prices()));
}

/// Whether `shown` is `real`, where a line `...` stands for any lines.
fn abridges(shown: &[&str], real: &[&str]) -> bool {
    match shown {
        [] => real.is_empty(),
        ["...", rest @ ..] => (0..=real.len()).any(|skipped| abridges(rest, &real[skipped..])),
        [line, rest @ ..] => real.first() == Some(line) && abridges(rest, &real[1..]),
    }
}

#[test]
fn the_manual_shows_real_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = root.join("examples/orders");
    let page = std::fs::read_to_string(root.join("docs/rebalance.md")).unwrap().replace("\\\n", "");
    let blocks: Vec<&str> = page.split("```console\n$ ").skip(1).collect();
    assert!(blocks.len() >= 5);
    for block in blocks {
        let lines: Vec<&str> = block.lines().take_while(|&line| line != "```").collect();
        let real = match lines[0].split_once(' ').unwrap() {
            ("cat", file) => std::fs::read_to_string(folder.join(file)).unwrap(),
            ("tabufolio", args) => {
                let run = finish(command(args).current_dir(&folder), b"");
                run.stderr + &run.stdout
            }
            _ => panic!("the test cannot run {}", lines[0]),
        };
        assert!(abridges(&lines[1..], &real.lines().collect::<Vec<_>>()), "$ {}\n{real}", lines[0]);
    }
}
