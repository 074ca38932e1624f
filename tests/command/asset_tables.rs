//! Tables with a row for each asset give the result of the mandate that spells them out.

use crate::support::{ALL_HELD, Point, Run, Sheet, close, encodings, feed, run, save};

const EXPORT: &str = "An Invented Equity ETF\nFund Holdings as of,\"Mar 04, 2024\"\n\
    Shares Outstanding,\"1,000.00\"\nStock,\"-\"\n\u{a0}\n\
    Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Quantity,Price\n\
    \"TECH1\",\"ONE, INC\",\"Technology\",\"Equity\",\"3,800.00\",\"38.00\",\"380.00\",\"10.00\"\n\
    \"TECH2\",\"TWO\",\"Technology\",\"Equity\",\"1,900.00\",\"19.00\",\"95.00\",\"20.00\"\n\
    \"OIL1\",\"THREE\",\"Energy\",\"Equity\",\"2,850.00\",\"28.50\",\"57.00\",\"50.00\"\n\
    \"UTIL1\",\"FOUR\",\"Utilities\",\"Equity\",\"950.00\",\"9.50\",\"950.00\",\"1.00\"\n\
    \"GONE\",\"FIVE\",\"Energy\",\"Equity\",\"400.00\",\"4.00\",\"4.00\",\"100.00\"\n\
    \"USD\",\"USD CASH\",\"Cash and/or Derivatives\",\"Cash\",\"100.00\",\"1.00\",\"100.00\",\"100.00\"\n\
    \u{a0}\n\"The content is owned by someone, as of 2024.\"\n";
const BENCHMARK: &str = "benchmark = { TECH1 = 0.4, TECH2 = 0.2, OIL1 = 0.3, UTIL1 = 0.1 }\n";

/// Solves the demo with a table on standard input. `name` keeps the files of tests apart.
fn solve(name: &str, flags: &str, mandate: &str, table: impl AsRef<[u8]>) -> Run {
    save(name, format!("max_held = 40\n{mandate}"));
    feed(&format!("solve --demo --mandate {name} --lambda 0.6 --format json {flags}"), table)
}

/// Checks that the run has the result of a mandate alone, in which something binds.
#[track_caller]
fn check(found: Run, name: &str, mandate: &str) {
    let said = found.stderr.clone();
    let [expected, free] = [mandate, ""].map(|mandate| solve(name, "", mandate, "").point());
    let same = |a: &Point, b: &Point| (a.get("objective") - b.get("objective")).abs() < 1e-10;
    assert!(same(&found.point(), &expected) && !same(&expected, &free), "{said}");
}

#[test]
fn a_benchmark_from_weights_values_or_shares() {
    let spdr = "Fund Name:,Invented\nTicker Symbol:,TECH8\n\nName,Ticker,SEDOL,Weight,Shares Held\n\
        ONE,TECH1,2046251,40.0,1\nTWO,TECH2,B7TL820,20.0,1\nTHREE,OIL1,-,30.0,1\nFOUR,UTIL1,-,10.0,1\n";
    let vanguard = "Holdings details\nEquity,as of 02/29/2024\n\n,SEDOL,HOLDINGS,TICKER,% OF FUNDS*,MARKET VALUE*\n\
        ,1,One,TECH1,40%,\"$4,000\"\n,2,Two,TECH2,20%,\"$2,000\"\n,3,Three,OIL1,30%,\"$3,000\"\n\
        ,4,Four,UTIL1,10%,\"$1,000\"\n,5,Five,BANK1,<0.01%,$0\n\nFixed income,as of 02/29/2024\n\
        ,SEDOL,HOLDINGS,COUPON,MATURITY,% OF FUNDS*,FACE AMOUNT\n,6,Bill,0,2025-01-01,0.1%,100\n";
    let mut forms = encodings(EXPORT);
    forms.extend(
        [
            ("as it is", EXPORT),
            ("SPDR", spdr),
            ("Vanguard", vanguard),
            ("no header", "OIL1,0.3\nTECH1,0.4\nTECH2,0.2\nUTIL1,0.1\n"),
            ("pandas", ",0\nOIL1,0.3\nTECH1,0.4\nTECH2,0.2\nUTIL1,0.1\n"),
            (
                "values",
                "name;value\nTECH1;800,0\ntech2;400\nOIL-1;600\nUTIL1 US Equity;200\nTotal;2000\n",
            ),
            ("a bare total", "id,market value\nTECH1,8\nTECH2,4\nOIL1,6\nUTIL1,2\n,20\n"),
            ("shares", "asset,shares,price\nTECH1,4,10\nTECH2,1,20\nOIL1,6,5\nUTIL1,10,1\n"),
        ]
        .map(|(name, text)| (name, text.into())),
    );
    for (_, form) in forms {
        check(solve("bench.toml", "--benchmark -", "", form), "bench.toml", BENCHMARK);
    }
    let solve = |mandate: &str, table: &str| solve("bench.toml", "--benchmark -", mandate, table);
    solve("", EXPORT).ok().says("lacks \"GONE\", \"USD\" (5.00% of the weight)");
    solve("", &EXPORT.replace("19.00", "-"))
        .ok()
        .says("row 8, column 6 (\"Weight (%)\"): the amount is missing");
    solve(BENCHMARK, EXPORT).fails(2, "\"benchmark\" is also given by a flag");
    solve("", &EXPORT.replace("TECH2", "TECH1"))
        .fails(2, "row 8, column 1: \"TECH1\" is also in row 7");
    solve("", &EXPORT.replace("19.00", "x"))
        .fails(2, "row 8, column 6 (\"Weight (%)\"): \"x\" is not");
    solve("", "asset,weight\nA,0.5\nB,0.5\n").fails(2, "no column has the names of the market's");
    solve("", "asset,shares\nTECH1,5\n").fails(2, "\"TECH1\" needs a price");
    feed("solve -", EXPORT).fails(2, "this is a list of holdings");
}

#[test]
fn holdings_from_weights_or_values() {
    let limit = "turnover_limit = 0.3\n";
    let spelt =
        format!("{limit}holdings = {{ TECH1 = 0.38, TECH2 = 0.19, OIL1 = 0.285, UTIL1 = 0.095 }}");
    let values = "asset,value\nTECH1,380\nTECH2,190\nOIL1,285\nUTIL1,95\nCash,50\n";
    for (flag, table) in [
        ("--holdings -", EXPORT),
        ("--holdings -", values),
        ("--assets -", "asset,holding\nTECH1,38%\nTECH2,19%\nOIL1,28.5%\nUTIL1,9.5%\n"),
    ] {
        check(solve("held.toml", flag, limit, table), "held.toml", &spelt);
    }
    solve("held.toml", "--holdings - --cash 5", "", values)
        .fails(2, "orders need the number of shares");
}

#[test]
fn an_export_with_shares_makes_an_account() {
    save("export-prices.csv", Sheet::prices().csv());
    save("export-lots.csv", "asset,lot_size\nBRK.B,25\n");
    let orders = |flags: &str, table: &str| {
        feed(&format!("solve export-prices.csv --holdings - {flags}"), table).ok()
    };
    let export =
        "Ticker,Name,Weight (%),Shares\nBRKB,B,60.0,900\nNestlé,N,39.0,70\nUSD,USD CASH,1.0,20\n";
    let found = orders("--assets export-lots.csv", export).says("give the cash with --cash");
    assert_eq!(
        found.stdout,
        orders("", "asset,shares,lot_size\nBRK.B,900,25\nNestlé,70,\n").stdout
    );
}

#[test]
fn bounds_costs_and_lists_from_a_table() {
    let table = "Ticker,Max weight (%),min_weight,Buy cost (bps),excluded,required,max_wieght\n\
        UTIL1,2,,,no,,1\nDRUG1,,0.1,50,,yes,\nTECH1,9,,,x,,\nTECH2,9,,20,FALSE,,\nGONE,1,,,,,\n";
    let spelt = "max_weight = 0.3\nexcluded = ['TECH1']\nrequired = ['DRUG1']\n[assets]\n\
        UTIL1.max_weight = 0.02\nDRUG1 = { min_weight = 0.1, buy_cost = 0.005 }\n\
        TECH2 = { max_weight = 0.01, buy_cost = 0.002 }";
    let mandate = "max_weight = 0.3\nassets.TECH2.max_weight = 0.01";
    let found =
        solve("terms.toml", "--assets -", mandate, table).says("(\"max_wieght\") is left out");
    check(found, "terms.toml", spelt);
    let refused =
        |table: &str, words: &str| solve("terms.toml", "--assets -", "", table).fails(2, words);
    refused("asset,lot\nOIL1,100\n", "row 2, column 2 (\"lot\"): \"100\" is above 1");
    refused("asset,sell_cost\nOIL1,-0.1\n", "\"-0.1\" is negative");
    refused("asset,excluded\nOIL1,maybe\n", "\"maybe\" is neither yes nor no");
}

#[test]
fn one_line_limits_every_sector() {
    let sectors = ["TECH", "BANK", "OIL", "DRUG", "UTIL"];
    let members = |sector: &'static str| (1..=8).map(move |number| format!("{sector}{number}"));
    let rows =
        sectors.iter().flat_map(|it| members(it).map(move |name| format!("{name};The {it}s\n")));
    let table = format!("ticker;GICS Sector\n{}", rows.collect::<String>());
    let table = table.replacen("The UTILs", "the utils.", 1);
    let spelt = |limits: [(f64, f64); 5]| -> String {
        let group = |(sector, (min, max)): (&'static str, (f64, f64))| {
            let assets: Vec<String> = members(sector).collect();
            format!(
                "groups.{sector} = {{ assets = {assets:?}, min_weight = {min}, max_weight = {max} }}\n"
            )
        };
        sectors.into_iter().zip(limits).map(group).collect()
    };
    let solve = |mandate: &str| solve("sectors.toml", "--assets -", mandate, &table);
    let outright = "groups_by.gics_sector = { max_weight = '22%' }\n";
    check(solve(outright), "sectors.toml", &spelt([(0.0, 0.22); 5]));
    let active = "groups_by.'GICS Sector' = { active_limit = 0.01, max_weight = 0.6 }\n";
    let ranges = spelt([(0.59, 0.6), (0.0, 0.01), (0.29, 0.31), (0.0, 0.01), (0.09, 0.11)]);
    let found = solve(&format!("{BENCHMARK}{active}"));
    check(found, "sectors.toml", &format!("{BENCHMARK}{ranges}"));
    let one = "groups.oil = { assets = { gics_sector = 'The OILs' }, min_weight = 0.5 }";
    let ranges = spelt([(0.0, 1.0), (0.0, 1.0), (0.5, 1.0), (0.0, 1.0), (0.0, 1.0)]);
    check(solve(one), "sectors.toml", &ranges);

    solve(active).fails(2, "needs the benchmark's weights");
    solve(&format!("{BENCHMARK}{}", active.replace("0.6", "0.5")))
        .fails(2, "leaves \"The TECHs\" no weight");
    solve(&outright.replace("gics_", "gisc_")).fails(2, "did you mean \"GICS Sector\"?");
    solve(&one.replace("OILs", "OIL")).fails(2, "is \"The OIL\" for no asset; did you mean");
}

#[test]
fn an_export_gives_the_benchmark_and_its_sectors_at_once() {
    let mandate = "groups_by.sector.active_limit = '1%'";
    let point = solve("export.toml", "--benchmark -", mandate, EXPORT)
        .says("35 more have no \"sector\"")
        .point();
    for (weight, own) in
        [(point.weight("TECH1") + point.weight("TECH2"), 0.6), (point.weight("OIL1"), 0.3)]
    {
        assert!((weight - own).abs() < 0.01 + 1e-9, "{point:?}");
    }
}

#[test]
fn exposures_from_a_column() {
    let table = "asset,Carbon\nOIL1,400\nTECH1,10\nUTIL1,300\n";
    let spelt = format!(
        "{BENCHMARK}linear.c = {{ coefficients = {{ OIL1 = 400, TECH1 = 10, UTIL1 = 300 }}, min = 200 }}"
    );
    for limit in ["min = 200", "min_active = 46"] {
        let mandate = format!("{BENCHMARK}linear.c = {{ coefficients = 'carbon', {limit} }}");
        check(
            solve("carbon.toml", "--assets -", &mandate, table).says("taken as 0"),
            "carbon.toml",
            &spelt,
        );
    }
}

#[test]
fn a_factor_model_gives_the_result_of_its_covariance() {
    save("factors.csv", ",Market,Size\nMarket,0.04,0.01\nSize,0.01,0.02\n");
    save("factor-means.csv", "C,0.12\nA,0.05\nB,0.08\n");
    save("specific.csv", "asset,variance\nC,0.09\nB,0.04\nA,0.01\n");
    let flags = "--means factor-means.csv --lambda 0.7 --format json";
    let dense = ",A,B,C\nA,0.05,,\nB,0.03,0.08,\nC,0.07,0.035,0.23\n";
    let expected = feed(&format!("solve - {flags}"), dense).point();
    let solve = |more: &str, table: &str| {
        feed(&format!("solve factors.csv --loadings - {flags} {more}"), table)
    };
    let loadings =
        "asset,sector,Size,Market,specific_risk\nA,x,,1,10%\nB,y,1,0.5,20%\nC,y,-1,2,30%\n";
    assert!(solve("", loadings).point().matches(&expected));
    let bare = ",Market,Size\nA,1,0\nB,0.5,1\nC,2,-1\n";
    assert!(solve("--specific-variance specific.csv", bare).point().matches(&expected));

    save("size.toml", "linear.size = { coefficients = 'Size', max = -0.5 }");
    let point = solve("--mandate size.toml --explain", loadings).point();
    let size = &point.0["explanation"]["factors"][1];
    assert!(size["name"] == "Size" && close(size["exposure"].as_f64().unwrap(), -0.5), "{size}");
    solve("", bare).fails(2, "--specific-variance");
    solve("", &loadings.replace("Size", "Sise")).fails(2, "no loadings on \"Size\"; did you mean");
    solve("", &loadings.replace("20%", "")).fails(2, "no specific variance for \"B\"");
}

#[test]
fn an_index_column_is_tracked_and_never_held() {
    let returns = Sheet::returns();
    let index = returns.numbers().into_iter().map(|row| (0.7 * row[0] + 0.3 * row[2]).to_string());
    let cells = ["SPX".to_owned()].into_iter().chain(index);
    save(
        "index.csv",
        returns.rows(|rows| rows.iter_mut().zip(cells).for_each(|(row, it)| row.push(it))).csv(),
    );
    let point = run("solve index.csv --index SPX --format json").point();
    assert!(
        (point.weight("Nestlé") - 0.7).abs() < 1e-6 && point.get("volatility") < 1e-7,
        "{point:?}"
    );
    assert_eq!(run(&format!("solve index.csv --index SPX {ALL_HELD}")).point().weight("SPX"), 0.0);
    run("solve index.csv --index SPY").fails(2, "did you mean \"SPX\"?");
}
