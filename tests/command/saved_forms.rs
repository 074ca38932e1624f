//! Files as they are really saved give the clean file's result.

use crate::support::{ALL_HELD, NAMES, Point, Sheet, close, encodings, feed};

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const MONATE: [&str; 12] =
    ["Jan", "Feb", "Mrz", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"];

fn solve(flags: &str, file: impl AsRef<[u8]>) -> Point {
    feed(&format!("solve - {ALL_HELD} {flags}"), file).point()
}

/// Checks each form against the clean file, and reports all that fail at once.
fn check(clean: &Sheet, forms: Vec<(&str, Vec<u8>)>) {
    let expected = solve("", clean.csv());
    let fault = |(name, bytes): (&str, Vec<u8>)| {
        let run = feed(&format!("solve - {ALL_HELD}"), bytes);
        if run.code != Some(0) {
            return Some(format!("{name} is refused: {}", run.stderr));
        }
        let point = run.point();
        let same = NAMES.iter().all(|name| close(point.weight(name), expected.weight(name)));
        (!same || !point.matches(&expected)).then(|| format!("{name} is misread: {point:?}"))
    };
    let faults: Vec<String> = forms.into_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn layouts(sheet: &Sheet) -> Vec<(&'static str, String)> {
    let (csv, commas) = (sheet.csv(), sheet.values(|value| value.replace('.', ",")));
    let quoted = |sheet: &Sheet| sheet.cells(|_, _, cell| format!("\"{cell}\""));
    let column = |text: fn(usize) -> String, at: usize| {
        sheet.rows(|rows| rows.iter_mut().enumerate().for_each(|(r, row)| row.insert(at, text(r))))
    };
    let exponents = sheet.values(|value| format!("{:E}", value.parse::<f64>().unwrap()));
    vec![
        ("tabs", sheet.join("\t")),
        ("semicolons", sheet.join(";")),
        ("pipes", sheet.join("|")),
        ("aligned by spaces", sheet.with(1, 3, "\"Acme Corp\"").join("   ")),
        (
            "a title over spaces",
            format!(
                "Values at the end of each month\n{}",
                sheet.with(1, 3, "\"Acme Corp\"").join(" ")
            ),
        ),
        ("NumPy's header", format!("# {}", sheet.undated().csv())),
        (
            "NumPy's header and spaces",
            format!("# {}", sheet.with(1, 3, "\"Acme Corp\"").undated().join(" ")),
        ),
        (
            "dates beside each asset",
            sheet.rows(|rows| rows.iter_mut().for_each(|r| r.insert(2, r[0].clone()))).csv(),
        ),
        ("decimal commas", commas.join(";")),
        ("decimal commas and tabs", commas.join("\t")),
        ("quoted decimal commas", quoted(&commas).csv()),
        ("every cell quoted", quoted(sheet).csv()),
        ("a space after each comma", quoted(sheet).join(", ")),
        ("padded cells", sheet.cells(|_, _, cell| format!("  {cell} ")).csv()),
        ("Excel's sep line", format!("sep=;\n{}", commas.join(";"))),
        ("exponents", exponents.csv()),
        ("title rows", format!("Month-end data,,,\n2024\nRows,14\n,,,\n{csv}")),
        ("comments", format!("# Exported: 2024-03-01\n# Source: us, 2024\n{csv}")),
        ("a row of groups", format!(",Europe,America,America\n{csv}")),
        ("a row of units", csv.replacen('\n', "\n,EUR,USD,USD\n", 1)),
        ("three header rows", csv.replacen("Date", "Price,Close,Close,Close\nTicker", 1)),
        ("a line break in a name", csv.replace("Acme Corp", "\"Acme\nCorp\"")),
        ("a source line", format!("{csv}\nSource: our own records\n")),
        ("trailing columns", csv.replace('\n', ",,\n")),
        ("trailing commas below the header", csv.replace('\n', ",\n").replacen(",\n", "\n", 1)),
        ("rows of bare commas", format!("{csv},,,\n,,,\n")),
        ("an empty first column", column(|_| String::new(), 0).csv()),
        (
            "a column of months",
            column(|r| if r == 0 { "Month".into() } else { (r % 12 + 1).to_string() }, 2).csv(),
        ),
        ("dates in a title", format!("2023-01-28,2024-02-28\n{}", sheet.with(1, 1, "").csv())),
        ("a column of remarks", column(|r| ["Note", "ok"][r.min(1)].into(), 4).csv()),
        (
            "pandas's row numbers",
            column(|r| r.checked_sub(1).map_or("".into(), |r| r.to_string()), 0).csv(),
        ),
        ("no heading for the dates", sheet.with(1, 1, "").csv()),
        ("R's short header", csv.replacen("Date,", "", 1)),
        ("a holiday", csv.replace("2023-02-28", "2023-02-01,,,\n2023-02-28")),
        (
            "dates in the last column",
            sheet.rows(|rows| rows.iter_mut().for_each(|r| r.reverse())).csv(),
        ),
        ("newest row first", sheet.newest_first().csv()),
        ("rows out of order", sheet.rows(|rows| rows.swap(3, 9)).csv()),
        ("no date column", sheet.undated().csv()),
    ]
}

/// Each spelling comes newest first, so that a date must be understood and not merely skipped.
fn date_spellings(sheet: &Sheet) -> Vec<(&'static str, String)> {
    type Spelling = (&'static str, fn(usize, usize, usize) -> String);
    let spellings: [Spelling; 18] = [
        ("2023/1/28", |y, m, d| format!("{y}/{m}/{d}")),
        ("28/01/2023", |y, m, d| format!("{d}/{m:02}/{y}")),
        ("1/28/2023", |y, m, d| format!("{m}/{d}/{y}")),
        ("01/01/2023", |y, m, _| format!("01/{m:02}/{y}")),
        ("28.01.23", |y, m, d| format!("{d}.{m:02}.{}", y % 100)),
        ("28-Jan-23", |y, m, d| format!("{d}-{}-{}", MONTHS[m - 1], y % 100)),
        ("Jan 28, 2023", |y, m, d| format!("\"{} {d}, {y}\"", MONTHS[m - 1])),
        ("28. Mrz 2023", |y, m, d| format!("{d}. {} {y}", MONATE[m - 1])),
        ("Jan-23", |y, m, _| format!("{}-{}", MONTHS[m - 1], y % 100)),
        ("2023-01", |y, m, _| format!("{y}-{m:02}")),
        ("2023M01", |y, m, _| format!("{y}M{m:02}")),
        ("2023Q1", |y, m, _| format!("{}Q{}", 3 * (y - 1350) + (m - 1) / 4, (m - 1) % 4 + 1)),
        ("202301", |y, m, _| format!("{y}{m:02}")),
        ("20230128", |y, m, d| format!("{y}{m:02}{d}")),
        ("serial numbers", |y, m, _| (44_954 + 365 * (y - 2023) + 30 * m).to_string()),
        ("times and offsets", |y, m, d| format!("{y}-{m:02}-{d}T16:00:00-05:00")),
        ("one day's hours", |y, m, _| {
            let hour = 12 * (y - 2023) + m;
            format!("3/15/2024 {}:00 {}", (hour + 11) % 12 + 1, ["AM", "PM"][hour / 12])
        }),
        ("2023年1月28日", |y, m, d| format!("{y}年{m}月{d}日")),
    ];
    spellings.map(|(name, spell)| (name, sheet.dates(spell).newest_first().csv())).into()
}

fn check_all(sheet: &Sheet, own: Vec<(&'static str, String)>) {
    let texts = layouts(sheet).into_iter().chain(date_spellings(sheet)).chain(own);
    let mut forms: Vec<_> = texts.map(|(name, text)| (name, text.into_bytes())).collect();
    forms.extend(encodings(&sheet.csv()));
    forms.extend(encodings(&sheet.values(|value| value.replace('.', ",")).join("\t")));
    check(sheet, forms);
}

#[test]
fn prices() {
    let sheet = Sheet::prices();
    let grouped = |thousands: &str, decimal: &str| {
        sheet.values(|value| {
            let (head, tail) = value.split_at(value.len().saturating_sub(6));
            let gap = if head.is_empty() { "" } else { thousands };
            format!("\"{head}{gap}{}\"", tail.replace('.', decimal))
        })
    };
    let own = vec![
        ("1,450.00", grouped(",", ".").csv()),
        ("1.450,00", grouped(".", ",").join(";")),
        ("1 450,00", grouped("\u{202f}", ",").join(";")),
        ("1'450.00", grouped("'", ".").join(";")),
        ("$98.00", sheet.values(|value| format!("${value}")).csv()),
        ("98,00 €", sheet.values(|value| format!("{} €", value.replace('.', ","))).join(";")),
    ];
    check_all(&sheet, own);
}

#[test]
fn returns() {
    let sheet = Sheet::returns();
    let percent = sheet.values(|value| format!("{:.2}", 100.0 * value.parse::<f64>().unwrap()));
    let negative = |spell: fn(&str) -> String| {
        sheet.values(|value| value.strip_prefix('-').map_or(value.into(), spell)).csv()
    };
    let own = vec![
        ("1.50%", percent.values(|value| format!("{value}%")).csv()),
        ("1,50 %", percent.values(|value| format!("{} %", value.replace('.', ","))).join(";")),
        ("(0.015)", negative(|size| format!("({size})"))),
        ("0.015-", negative(|size| format!("{size}-"))),
        ("a true minus sign", negative(|size| format!("\u{2212}{size}"))),
        ("pandas's first row", sheet.csv().replacen('\n', "\n2022-12-28,NaN,NaN,NaN\n", 1)),
    ];
    check_all(&sheet, own);

    let expected = solve("", sheet.csv());
    assert!(solve("--percent", percent.csv()).matches(&expected));
    assert!(solve("--percent", percent.values(|v| format!("{v}%")).csv()).matches(&expected));
}

/// The other tests compare with the clean file, so this one checks that file by other means.
#[test]
fn the_clean_files_give_their_sample_moments() {
    for (sheet, prices) in [(Sheet::prices(), true), (Sheet::returns(), false)] {
        let flags = "solve - -k 3 --min-weight 0.1 --periods-per-year 12 --format json";
        let point = feed(flags, sheet.csv()).point();
        let rows = sheet.numbers();
        let of = |t: usize, i: usize| {
            if prices { rows[t][i] / rows[t - 1][i] - 1.0 } else { rows[t][i] }
        };
        let held = |t: usize| (0..3).map(|i| point.weight(NAMES[i]) * of(t, i)).sum();
        let series: Vec<f64> = (usize::from(prices)..rows.len()).map(held).collect();
        let count = series.len() as f64;
        let mean = series.iter().sum::<f64>() / count;
        let variance = series.iter().map(|r| (r - mean).powi(2)).sum::<f64>() / (count - 1.0);
        assert!(
            close(point.get("return"), 12.0 * mean)
                && close(point.get("variance"), 12.0 * variance)
        );
    }
}

#[test]
fn the_order_of_rows_matters_to_these_tests() {
    for sheet in [Sheet::prices(), Sheet::returns()] {
        let (expected, reversed) = (solve("", sheet.csv()), sheet.newest_first().undated().csv());
        assert!(!solve("", &reversed).matches(&expected));
        assert!(solve("--newest-first", &reversed).matches(&expected));
        let numbered = sheet
            .newest_first()
            .cells(|r, c, cell| if c > 0 { cell.into() } else { r.to_string() });
        assert!(solve("--newest-first", numbered.with(1, 1, "").csv()).matches(&expected));
    }
}

#[test]
fn it_says_what_it_read() {
    feed("solve -", Sheet::prices().newest_first().csv()).ok().says(
        "read standard input: 3 assets (Nestlé to BRK.B), 14 periods of prices, \
         2023-01-28 to 2024-02-28 (newest row first)",
    );
}

#[test]
fn assets_may_be_numbered_or_unnamed() {
    let sheet = Sheet::prices();
    let expected = solve("", sheet.csv()).weight("BRK.B");
    let tokyo = sheet.with(1, 2, "7203").with(1, 3, "6758").with(1, 4, "9984");
    assert_eq!(solve("", tokyo.csv()).weight("9984"), expected);
    assert_eq!(solve("", tokyo.with(1, 1, "").csv()).weight("9984"), expected);
    assert_eq!(solve("", tokyo.with(1, 2, "SONY").undated().csv()).weight("9984"), expected);
    assert_eq!(solve("--header-row 1", tokyo.undated().csv()).weight("9984"), expected);
    feed("solve -", tokyo.undated().csv()).fails(2, "--header-row 1");

    let bare = sheet.rows(|rows| drop(rows.remove(0)));
    for text in [bare.csv(), bare.undated().join("\t"), format!("Prices\n{}", bare.csv())] {
        assert_eq!(solve("", text).weight("3"), expected);
    }
}

#[test]
fn doubt_is_refused_with_the_flag_that_settles_it() {
    let sheet = Sheet::prices();
    let settles = |text: String, flag: &str, expected: &Point| {
        feed("solve -", &text).fails(2, flag);
        assert!(solve(flag, &text).matches(expected), "{flag}");
    };
    let expected = solve("", sheet.csv());
    let serial = sheet.dates(|y, m, _| (44_954 + 365 * (y - 2023) + 30 * m).to_string());
    settles(serial.with(1, 1, "When").csv(), "--date-column 1", &expected);
    let decimal_years = sheet.dates(|y, m, _| format!("{y}.{m:02}"));
    settles(decimal_years.with(1, 1, "When").csv(), "--date-column 1", &expected);

    let thousands =
        sheet.values(|value| format!("{:.3}", 1.0 + value.parse::<f64>().unwrap() / 10.0));
    let expected = solve("", thousands.csv());
    settles(thousands.join(";"), "--decimal point", &expected);
    settles(
        thousands.values(|value| value.replace('.', ",")).join(";"),
        "--decimal comma",
        &expected,
    );

    // January and February, or the first and second of a month.
    let short = "Date,A,B\n01/02/2024,1.5,2.5\n02/01/2024,1.6,2.4\n03/01/2024,1.8,2.6\n";
    let flags = "solve - --kind prices";
    feed(flags, short.replace("03/01", "01/03")).fails(2, "--date-order");
    feed(&format!("{flags} --date-order dmy"), short).ok().says("02/01/2024 to 01/02/2024");
    feed(flags, short).ok().says("01/02/2024 to 03/01/2024");
}

#[test]
fn the_kind_is_inferred_only_beyond_doubt() {
    let returns = Sheet::returns();
    let gross = returns.values(|value| format!("{:.4}", 1.0 + value.parse::<f64>().unwrap()));
    let gains = returns.values(|value| value.replace('-', ""));
    let short = Sheet::prices().rows(|rows| rows.truncate(5));
    for sheet in [gross, gains, short] {
        feed("solve -", sheet.csv()).fails(2, "--kind prices or --kind returns");
    }
}

#[test]
fn other_code_pages_take_a_flag() {
    let text = Sheet::prices().with(1, 2, "Газпром").csv();
    let (bytes, ..) = encoding_rs::WINDOWS_1251.encode(&text);
    assert!(solve("--encoding windows-1251", &bytes).weight("Газпром") > 0.0);
    feed("solve -", &bytes).ok().says("--encoding");
}

#[test]
fn months_saved_as_numbers_are_never_an_asset() {
    let solve = |heading: &str, month: &dyn Fn(u32) -> String| {
        let row = |k: u32| format!("{},{},{}\n", month(k), k % 3, k * k % 5);
        let text = format!("{heading},A,B\n{}", (1..=12).map(row).collect::<String>());
        crate::support::feed("solve - --kind returns --percent --format csv", text)
    };
    let clean = solve("YYYYMM", &|k| format!("2010{k:02}")).ok().stdout;
    for heading in ["YYYYMM", "When"] {
        assert_eq!(solve(heading, &|k| format!("2010{k:02}.0")).ok().stdout, clean);
    }
    assert_eq!(solve("YYYYMM", &|k| format!("\"201,0{k:02}\"")).ok().stdout, clean);
}
