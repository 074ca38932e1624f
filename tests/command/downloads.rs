//! Histories in the shapes that providers give them have the plain table's result.

use crate::support::{ALL_HELD, NAMES, Point, Run, Sheet, close, feed, path, run, save, zipped};
use std::io::Write;

/// One asset on one date.
struct Quote {
    date: String,
    name: &'static str,
    close: f64,
}

impl Quote {
    /// The fields have histories of their own, so that taking a wrong one shows.
    fn field(&self, field: &str) -> String {
        match field.to_lowercase().as_str() {
            "volume" => format!("{:.0}", 1e4 * self.close + 5e5),
            "open" => format!("{:.2}", self.close + 7.0),
            "high" | "unadjusted" => format!("{:.2}", self.close + 11.0),
            "low" => format!("{:.2}", self.close - 3.0),
            _ => format!("{:.2}", self.close),
        }
    }

    /// Fills in `{date}`, `{name}` and fields such as `{close}`.
    fn line(&self, form: &str) -> String {
        let part = |at: usize| self.date.split('-').nth(at).unwrap();
        let value = |key: &str| match key {
            "date" => self.date.clone(),
            "name" => self.name.into(),
            "code" => (10_001 + self.name.len()).to_string(),
            "y" | "m" | "d" => part("ymd".find(key).unwrap()).into(),
            field => self.field(field),
        };
        let piece =
            |text: &str| text.split_once('}').map_or(text.into(), |(key, rest)| value(key) + rest);
        form.split('{').map(piece).collect()
    }
}

/// A row for each date, with a quote for each asset.
fn quotes() -> Vec<Vec<Quote>> {
    let sheet = Sheet::prices();
    let row = |(cells, prices): (&Vec<String>, Vec<f64>)| {
        let quote = |(name, close)| Quote { date: cells[0].clone(), name, close };
        NAMES.into_iter().zip(prices).map(quote).collect()
    };
    sheet.0[1..].iter().zip(sheet.numbers()).map(row).collect()
}

fn lines(header: &str, rows: impl Iterator<Item = String>) -> String {
    rows.fold(format!("{header}\n"), |text, row| text + &row + "\n")
}

fn long(header: &str, form: &str) -> String {
    lines(header, quotes().iter().flatten().map(|quote| quote.line(form)))
}

fn one_asset(asset: usize, header: &str, form: &str) -> String {
    lines(header, quotes().iter().map(|row| row[asset].line(form)))
}

/// Each of `heads` is a header row's corner and the form of its cells.
fn wide(heads: &[(&str, &str)], fields: &[&str], by_asset: bool) -> Sheet {
    let mut columns: Vec<(usize, &str)> =
        fields.iter().flat_map(|&field| (0..3).map(move |asset| (asset, field))).collect();
    columns.sort_by_key(|&(asset, _)| if by_asset { asset } else { 0 });
    let row = |first: &str, cell: &dyn Fn(usize, &str) -> String| -> Vec<String> {
        [first.into()].into_iter().chain(columns.iter().map(|&(a, field)| cell(a, field))).collect()
    };
    let head = |&(corner, form): &(&str, &str)| {
        row(corner, &|asset, field| form.replace("FIELD", field).replace("NAME", NAMES[asset]))
    };
    let body = |all: &Vec<Quote>| row(&all[0].date, &|asset, field| all[asset].field(field));
    Sheet(heads.iter().map(head).chain(quotes().iter().map(body)).collect())
}

fn merged(sheet: &Sheet) -> Sheet {
    let is_repeat = |r: usize, c: usize| r == 0 && c > 1 && sheet.0[0][c] == sheet.0[0][c - 1];
    sheet.cells(|r, c, cell| if is_repeat(r, c) { "" } else { cell }.into())
}

fn transposed(sheet: &Sheet) -> Sheet {
    Sheet(
        (0..sheet.0[0].len()).map(|c| sheet.0.iter().map(|row| row[c].clone()).collect()).collect(),
    )
}

fn solve(flags: &str, file: impl AsRef<[u8]>) -> Run {
    feed(&format!("solve {flags} {ALL_HELD}"), file)
}

fn expected() -> Point {
    solve("-", Sheet::prices().csv()).point()
}

#[track_caller]
fn check(run: Run) {
    let said = run.stderr.clone();
    let (point, expected) = (run.point(), expected());
    let same = NAMES.iter().all(|name| close(point.weight(name), expected.weight(name)));
    assert!(same && point.matches(&expected), "{said}{point:?}");
}

const FIELDS: [&str; 5] = ["Open", "High", "Low", "Close", "Volume"];

#[test]
fn quote_fields_are_never_assets() {
    let (fields, names) = (("Price", "FIELD"), ("Ticker", "NAME"));
    let headers: [&[(&str, &str)]; 10] = [
        &[fields, names, ("Date", "")],
        &[names, fields, ("Date", "")],
        &[("", "FIELD"), ("Date", "NAME")],
        &[("", "NAME"), ("Dates", "FIELD")],
        &[("Daily prices", ""), ("", "NAME"), ("Date", "FIELD"), ("", "USD")],
        &[("Index", "NAME.FIELD")],
        &[("", "NAME FIELD")],
        &[("date", "FIELD_NAME")],
        &[("Date", "NAME (FIELD)")],
        &[("Date", "\"('FIELD', 'NAME')\"")],
    ];
    for (heads, by_asset) in headers.iter().flat_map(|it| [(it, false), (it, true)]) {
        let sheet = wide(heads, &FIELDS, by_asset);
        check(solve("-", sheet.csv()).says("of prices from \"Close\""));
        if heads.len() > 1 && heads[0].1.len() > 1 {
            check(solve("-", merged(&sheet).csv()));
        }
    }
    let quantmod = wide(&[("", "NAME.FIELD")], &["Unadjusted", "Volume", "Adjusted"], true);
    let quantmod = quantmod.csv().replace("Unadjusted", "Close");
    check(solve("-", &quantmod).says("from \"Adjusted\""));
    check(solve("-", &quantmod[1..]));
    check(solve(
        "-",
        Sheet::prices()
            .rows(|rows| {
                rows.iter_mut().zip(0..).for_each(|(row, r)| {
                    row.push(if r == 0 { "Volume".into() } else { format!("{r}00") })
                });
            })
            .csv(),
    ));
}

#[test]
fn a_flag_picks_another_field() {
    let sheet = wide(&[("", "FIELD"), ("Date", "NAME")], &FIELDS, false);
    let opens =
        Sheet::prices().values(|value| format!("{:.2}", value.parse::<f64>().unwrap() + 7.0));
    let open = solve("-", opens.csv()).point();
    assert!(
        solve("- --field open", sheet.csv()).point().matches(&open) && !open.matches(&expected())
    );
    let rows = long("date,ticker,open,close", "{date},{name},{open},{close}");
    assert!(solve("- --field Open", rows).point().matches(&open));
    solve("- --field opne", sheet.csv()).fails(2, "no field \"opne\"; did you mean \"Open\"?");
    solve("- --field open", opens.csv()).fails(2, "no quote fields");
    solve("-", sheet.csv().replace("Close", "Bid")).fails(2, "give --field");
    let joined = wide(&[("Date", "NAME.FIELD")], &["Close", "Open"], true).csv();
    solve("- --field none", &joined).ok().says("6 assets");
    feed("solve - --ignore-column BRK.B", &joined).ok().says("2 assets (Nestlé to Acme Corp)");
}

#[test]
fn names_that_resemble_fields_stay_assets() {
    for names in [
        ["LOW", "OPEN", "F"],
        ["NAV", "BID", "LOW"],
        ["Low", "Mid", "High"],
        ["Value", "Low Vol", "High Volume"],
        ["A.Adjusted", "B.Adjusted", "C.Adjusted"],
        ["Gold Price", "Index Price", "Index Total Return"],
    ] {
        let sheet = Sheet::prices()
            .cells(|r, c, cell| if r == 0 && c > 0 { names[c - 1] } else { cell }.into());
        assert_eq!(solve("-", sheet.csv()).point().weight(names[2]), expected().weight(NAMES[2]));
    }
}

#[test]
fn bars_under_unknown_headings_are_told_by_their_values() {
    let mut random = crate::common::Random(5);
    let mut close = 50.0;
    let mut bar = |day: u32| {
        let open = close + 0.1 * random.normal();
        close = open + random.normal();
        let (high, low) = (f64::max(open, close) + 0.3, f64::min(open, close) - 0.2);
        format!("2024-01-{day:02},{open:.2},{high:.2},{low:.2},{close:.2},{day}000")
    };
    let text = lines("t,o,h,l,c,v", (1..=31).map(&mut bar));
    feed("solve -", &text).fails(2, "look like the open, high, low and close of one asset");
    feed("solve - --field c", &text).ok().says("1 asset");
    feed("solve - --field none", &text).ok().says("5 assets");
}

#[test]
fn lone_columns_are_named_after_their_files() {
    save("Nestlé.tsv", one_asset(0, "DATE\tVALUE", "{date}\t{close}"));
    save("BRK.B.csv", one_asset(2, "", "{date},{close}"));
    check(solve("Nestlé.tsv - BRK.B.csv", one_asset(1, "Date,Acme Corp", "{date},{close}")));
}

#[test]
fn long_tables() {
    let forms = [
        ("date,ticker,close", "{date},{name},{close}"),
        ("", "{date},{name},{close}"),
        ("Stock;Day;Level", "{name};{d}.{m}.{y};{close}"),
        ("when,what,how much", "{date},{name},{close}"),
        (
            ",symbol,date,open,close,volume,adjusted",
            "7,{name},{date},{open},{high},{volume},{close}",
        ),
        (
            "symbol,date,close,volume,adjClose,adjVolume,divCash,splitFactor",
            "{name},{date} 00:00:00+00:00,{high},{volume},{close},{volume},0.0,1.0",
        ),
        (
            "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>,<OPENINT>",
            "{name},D,{y}{m}{d},000000,{open},{close},{volume},0",
        ),
        ("PERMNO,date,TICKER,PRC,VOL", "{code},{y}{m}{d},{name},{close},{volume}"),
        (
            "Date,Exchange,Sector,Currency,Company,Symbol,Close",
            "{date},NYSE,Food,USD,{name} Inc,{name},{close}",
        ),
        ("date,ticker,Price,value", "{date},{name},volume,{volume}\n{date},{name},close,{close}"),
    ];
    for (header, form) in forms {
        check(solve("-", long(header, form)));
    }
    let numbered = solve("-", long("date,secid,px", "{date},{code},{close}")).point();
    assert_eq!(numbered.weight("10006"), expected().weight("BRK.B"));
    let (header, form) = forms[0];
    let files: Vec<String> = (0..3).map(|asset| one_asset(asset, header, form)).collect();
    check(solve("-", files.concat()));
    let rows = long(header, form);
    check(solve(
        "-",
        lines(header, rows.lines().skip(1).collect::<Vec<_>>().into_iter().rev().map(String::from)),
    ));

    let fault =
        |from: &str, to: &str, words: &str| solve("-", rows.replacen(from, to, 1)).fails(2, words);
    fault(
        "2023-02-28,BRK.B",
        "2023-01-28,BRK.B",
        "row 7, column 3 (\"close\"): \"BRK.B\" has another value",
    );
    fault("2023-02-28,BRK.B", "2023-02-30,BRK.B", "row 7, column 1: \"2023-02-30\" is not a date");
    fault("2023-02-28,BRK.B", "2023-02-28,", "row 7, column 2: the name is missing");
    fault("2023-02-28,BRK.B,", "2023-02-28,BRK.B,x", "row 7, column 3 (\"close\"): \"x");
    fault("2023-02-28,BRK.B", "2023-02-27,BRK.B", "\"Nestlé\" on 2023-02-27: the value is missing");
    solve("-", long("date,id,bid,ask", "{date},{name},{low},{high}")).fails(2, "give --field");
}

#[test]
fn returns_come_before_the_unadjusted_prices_of_crsp() {
    let sheet = Sheet::returns();
    let row = |cells: &Vec<String>| {
        let line =
            |asset: usize| format!("{},{},-12.5,{}", cells[0], NAMES[asset], cells[asset + 1]);
        (0..3).map(line).collect::<Vec<_>>()
    };
    let crsp =
        lines("date,TICKER,PRC,RET\n2022-12-28,BRK.B,12.5,C", sheet.0[1..].iter().flat_map(row));
    assert!(solve("-", crsp).point().matches(&solve("-", sheet.csv()).point()));
}

#[test]
fn dates_across_the_columns() {
    let sheet = Sheet::prices();
    let across = transposed(&sheet.with(1, 1, "Ticker"));
    let described = across.rows(|rows| {
        rows.iter_mut()
            .zip(["Sector", "Food", "Tools", "Food"])
            .for_each(|(row, it)| row.insert(0, it.into()));
    });
    for text in [
        across.csv(),
        transposed(&sheet.newest_first()).join(";"),
        transposed(&sheet.with(1, 1, "").dates(|y, m, _| format!("{y}{m:02}"))).csv(),
        format!("Month-end prices\n\n{}Source: us\n", described.csv()),
        transposed(&wide(&[("Ticker", "NAME"), ("Field", "FIELD")], &FIELDS, true)).csv(),
    ] {
        check(solve("-", text));
    }
    check(solve("- --header-row 1", across.csv()));
    solve("-", across.with(3, 5, "x").csv())
        .fails(2, "column 5, row 3 (\"Acme Corp\"): \"x\" is not");
    // Futures are named after dates.
    let futures = sheet.with(1, 2, "Mar-25").with(1, 3, "Jun-25").with(1, 4, "Sep-25");
    assert!(solve("- --header-row 1", futures.csv()).says("3 assets").point().matches(&expected()));
}

#[test]
fn a_date_and_a_price_for_each_asset() {
    let all = quotes();
    let pairs = |head: &[&str], form: &str| {
        let side_by_side = |row: &Vec<Quote>, form: &str| {
            row.iter().map(|it| it.line(form)).collect::<Vec<_>>().join(",")
        };
        let head: Vec<String> = head.iter().map(|form| side_by_side(&all[0], form)).collect();
        lines(&head.join("\n"), all.iter().map(|row| side_by_side(row, form)))
    };
    let bloomberg = pairs(&["{name},,", "Date,PX_LAST,"], "{date},{close},");
    for text in [
        &bloomberg,
        &pairs(&["{name},,", "Date,PX_LAST,PX_VOLUME"], "{m}/{d}/{y},{close},{volume}"),
        &pairs(&["Date,{name}"], "{date},{close}"),
        &pairs(&["{name},"], "{date},{close}"),
        &pairs(&["{name},Date"], "{close},{date}"),
        &pairs(&[",{name}", "PX_LAST,Date"], "{close},{date}"),
    ] {
        check(solve("-", text));
    }
    let longer = bloomberg + "2024-03-28,101.5\n";
    solve("-", &longer).fails(2, "\"Acme Corp\" on 2024-03-28: the value is missing");
    check(solve("- --missing common", &longer));
}

#[test]
fn several_files_are_joined_by_date() {
    let yahoo = one_asset(
        0,
        "Date,Open,Close,Adj Close,Volume",
        "{date} 00:00:00+01:00,{open},{high},{close},{volume}",
    );
    let nasdaq =
        one_asset(1, "Date,Close/Last,Volume,Open", "{m}/{d}/{y},${close},{volume},${open}");
    let investing = one_asset(
        2,
        "Datum;Zuletzt;Eröffn.;Hoch;Tief;Vol.;+/- %",
        "{d}.{m}.{y};{close};{open};{high};{low};1.2M;0.5%",
    );
    let files = [
        ("Nestlé.csv", yahoo),
        ("Acme Corp.txt", nasdaq),
        ("BRK.B Historical Data.csv", investing),
    ];
    std::fs::create_dir_all(path("several")).unwrap();
    let mut command = crate::support::command(&format!("solve {ALL_HELD}"));
    for (name, text) in &files {
        save(&format!("several/{name}"), text);
        command.arg(format!("several/{name}"));
    }
    check(crate::support::finish(&mut command, b"").says("read 3 files: 3 assets"));
    run("solve several/Nestlé.csv").ok().says("1 asset (Nestlé)").says("only one asset");
    let mut members = files.to_vec();
    members.extend([("README.txt", "Words".into()), ("__MACOSX/._Nestlé.csv", "\0".into())]);
    check(solve("-", zipped(&members)));

    // Each year in a file, with one row in both.
    let sheet = Sheet::prices();
    save("early.csv", sheet.rows(|rows| rows.truncate(8)).csv());
    let late = sheet.rows(|rows| drop(rows.drain(1..7)));
    check(solve("early.csv -", late.csv()));
    solve("early.csv -", late.with(2, 4, "99").csv()).fails(2, "in early.csv: row 8, column 4");
    solve("early.csv -", late.with(3, 4, "x").csv()).fails(2, "standard input: row 3, column 4");
    solve("early.csv -", late.undated().csv()).fails(2, "no dates to join it by");
    feed("solve early.csv - --ignore-column BRK.B", late.csv()).ok().says("2 assets");
    feed("solve early.csv - --ignore-column BRKB", late.csv()).fails(2, "did you mean \"BRK.B\"?");
}

#[test]
fn dates_that_join_in_two_ways_need_their_order() {
    save("iso.csv", "Date,A\n2024-01-02,1.5\n2024-01-03,1.6\n2024-01-04,1.4\n");
    let other = "Date,B\n01/02/2024,2.5\n01/03/2024,2.6\n01/04/2024,2.8\n";
    feed("solve iso.csv - --kind prices", other).fails(2, "give --date-order");
    feed("solve iso.csv - --kind prices --date-order mdy", other).ok().says("3 periods");
}

#[test]
fn stacked_tables() {
    let months = |sheet: Sheet| sheet.with(1, 1, "").dates(|y, m, _| format!("{y}{m:02}")).csv();
    let (first, second) = (months(Sheet::returns()), months(Sheet::prices()));
    let text = format!(
        "This file was made using the 202402 database.\n\n  Average Returns -- Monthly\n{first}\n\n  \
         Average Prices -- Monthly\n{second}\n Annual\n,A,B,C\n  2023, 0.1, -0.2, 0.3\n\nCopyright 2024\n"
    );
    let found =
        solve("-", &text).says("has 3 tables").says("\"Average Returns -- Monthly\"").point();
    assert!(found.matches(&solve("-", first).point()));
    for flag in ["--table 2", "--table prices", "--header-row 22"] {
        check(solve(&format!("- {flag}"), &text));
    }
    solve("- --table 4", &text).fails(2, "no table \"4\" among the file's 3");
    solve("- --table 2", second).fails(2, "there is only one");
    check(solve("-", Sheet::prices().rows(|rows| rows.insert(7, rows[0].clone())).csv()));
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn packed_files() {
    let csv = Sheet::prices().csv();
    let packed = gzipped(csv.as_bytes());
    check(solve("-", &packed));
    check(solve("-", zipped(&[("data/prices.CSV", csv)])));
    solve("-", &packed[..packed.len() / 2]).fails(2, "not a readable archive");
    solve("-", gzipped(&gzipped(&packed))).fails(2, "an archive within archives");
    solve("-", zipped(&[("a.pdf", "%".into()), ("b.png", "%".into())])).fails(2, "holds no file");
    // The limit is for all the files together. This one is sparse, and leaves room for 100 bytes.
    std::fs::File::create(path("filler.csv")).unwrap().set_len((512 << 20) - 100).unwrap();
    solve("filler.csv -", &packed)
        .fails(2, "unpacked, the input is larger than the limit of 512 MiB");
    std::fs::remove_file(path("filler.csv")).unwrap();
}

#[test]
fn common_dates_keep_the_moves_that_other_policies_lose() {
    let weekend = Sheet::prices().csv().replace("2023-02-28", "2023-02-04,,1500,\n2023-02-28");
    solve("-", &weekend).fails(2, "give --missing common");
    let common = solve("- --missing common", &weekend);
    assert!(!common.stderr.contains("warning"));
    check(common);
    for policy in ["drop", "pairwise"] {
        solve(&format!("- --missing {policy}"), &weekend).ok().says("(2 in all)").says("to common");
    }
}
