//! Bad input is refused with its place, and doubtful input gets a warning.

use crate::support::{ALL_HELD, Sheet, feed, path, run};

#[track_caller]
fn refused(sheet: &Sheet, words: &str) {
    feed("solve - --kind prices", sheet.csv()).fails(2, words);
}

#[test]
fn a_fault_in_a_table_has_its_row_and_column() {
    let sheet = Sheet::prices();
    refused(
        &sheet.with(1, 4, " Nestlé"),
        "row 1, column 4: the name \"Nestlé\" is also in column 2",
    );
    refused(
        &sheet.with(1, 3, ""),
        "row 2, column 3 holds a value, but row 1 gives that column no name",
    );
    refused(
        &sheet.with(7, 1, "2023-02-28"),
        "row 7, column 1: \"2023-02-28\" is also the date of row 3",
    );
    refused(&sheet.with(7, 1, "2023-02-30"), "row 7, column 1: \"2023-02-30\" is not a date");
    refused(&sheet.with(15, 1, "Total"), "row 15, column 1: \"Total\" is not a date");
    refused(&sheet.with(5, 3, "1,450.25"), "row 5, column 5: the row has 5 cells");
    refused(
        &sheet.with(5, 3, "\"1450,25\""),
        "row 5, column 3 (\"Acme Corp\"): \"1450,25\" is not",
    );
    refused(&sheet.with(5, 3, "\"1450"), "row 5, column 3: a quote opens and is never closed");
    refused(&sheet.rows(|rows| rows[8].truncate(3)), "row 9, column 4: the row ends after 3 cells");
    refused(&sheet.rows(|rows| rows[14] = vec!["2024-0".into()]), "row 15, column 2: the row ends");
    let own_dates =
        sheet.rows(|rows| rows.iter_mut().for_each(|row| row.insert(2, row[0].clone())));
    refused(
        &own_dates.with(4, 3, "2023-03-29"),
        "\"Acme Corp\" on 2023-03-28: the value is missing",
    );
    let unnamed = own_dates.with(4, 3, "2023-03-29").rows(|rows| drop(rows.remove(0)));
    refused(&unnamed, "row 3, column 3: the row has two dates");
    refused(&sheet.undated().with(2, 1, "x").with(2, 2, "y").with(2, 3, "12"), "row 2, column 1");
    for price in ["0", "-12.5"] {
        let words = format!("row 6, column 4 (\"BRK.B\"): the price \"{price}\" is not positive");
        refused(&sheet.with(6, 4, price), &words);
    }
}

#[test]
fn text_among_numbers_is_never_passed_over() {
    for (sheet, column) in [(Sheet::prices(), 2), (Sheet::prices().undated(), 1)] {
        for row in [2, 8, 15] {
            for text in ["about 12", "#DIV/0!", "inf", "1.2.3"] {
                let words =
                    format!("row {row}, column {column} (\"Nestlé\"): \"{text}\" is not a number");
                refused(&sheet.with(row, column, text), &words);
            }
        }
    }
    let broken =
        Sheet::prices().cells(|r, c, cell| if r > 0 && c == 2 { "#NAME?" } else { cell }.into());
    refused(&broken, "row 2, column 3");
}

#[test]
fn rows_are_counted_as_an_editor_shows_them() {
    let text = Sheet::prices().with(3, 2, "x").with(1, 3, "\"Acme\nCorp\"").csv();
    feed("solve -", format!("Title\r\n\r\n{}", text.replace("\n2023", "\n\n2023")))
        .fails(2, "row 8,");
}

#[test]
fn a_missing_value_needs_a_policy() {
    let sheet = Sheet::prices();
    let late = sheet.with(2, 4, "").with(3, 4, "#N/A");
    refused(&late, "row 2, column 4 (\"BRK.B\"): the value is missing; give --missing");
    let dropped = feed(&format!("solve - {ALL_HELD} --missing drop"), late.csv()).point();
    let shorter = sheet.rows(|rows| drop(rows.drain(1..3)));
    assert!(dropped.matches(&feed(&format!("solve - {ALL_HELD}"), shorter.csv()).point()));
    feed("solve - --missing pairwise", late.csv()).ok().says("from 13 returns");

    let empty = sheet.cells(|r, c, cell| if r > 0 && c == 3 { "" } else { cell }.into());
    refused(&empty, "column 4 (\"BRK.B\") has no values");
    feed("solve - --ignore-column BRK.B", empty.csv()).ok().says("2 assets");
    feed("solve - --ignore-column BRKB", empty.csv()).fails(2, "did you mean \"BRK.B\"?");
}

#[test]
fn doubtful_data_gets_a_warning_and_clean_data_none() {
    let sheet = Sheet::prices();
    let warns =
        |sheet: Sheet, words: &str| feed("solve - --kind prices", sheet.csv()).ok().says(words);
    let constant = sheet.cells(|r, c, cell| if r > 0 && c == 1 { "50" } else { cell }.into());
    warns(constant, "column 2 (\"Nestlé\") has a constant price");
    warns(sheet.with(9, 4, "1200"), "row 9, column 4 (\"BRK.B\"): a return of +");
    warns(sheet.rows(|rows| rows.truncate(4)), "2 periods are too few for 3 assets");
    warns(sheet.rows(|rows| rows.swap(3, 9)), "is out of order");
    warns(sheet.dates(|y, m, _| format!("P{y}x{m}")), "give --newest-first");
    warns(sheet.rows(|rows| rows.insert(0, rows[0].clone())), "names are taken from row 2, not 1");
    for clean in [sheet, Sheet::returns()] {
        assert!(!feed("solve -", clean.csv()).ok().stderr.contains("warning"));
    }
}

#[test]
fn percentages_are_not_taken_for_fractions() {
    let sheet = Sheet::returns();
    let percent = sheet.values(|value| format!("{:.2}", 100.0 * value.parse::<f64>().unwrap()));
    feed("solve -", percent.csv()).fails(2, "give --percent");
    feed("solve -", sheet.with(4, 2, "1.5%").csv())
        .fails(2, "row 4, column 2 (\"Nestlé\") has a percent sign");
    feed("solve - --percent", percent.with(3, 2, "-99.99").csv()).fails(2, "the value is missing");
    let headed =
        sheet.cells(|r, c, cell| if r == 0 && c > 0 { format!("{cell} (%)") } else { cell.into() });
    feed("solve -", headed.csv()).ok().says("give --percent");
    feed("solve - --percent", sheet.csv()).ok().says("drop --percent");
    feed("solve - --percent --kind prices", Sheet::prices().csv())
        .fails(2, "--percent is for returns");
}

#[test]
fn what_is_no_table_is_refused() {
    feed("solve -", "").fails(2, "the file is empty");
    feed("solve -", "Date,A,B\n").fails(2, "no numbers");
    feed("solve -", "Date,A\n2024-01-31,1.5\n").fails(2, "fewer than 2 rows");
    feed("solve -", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").fails(2, "neither text nor an xlsx");
    feed("solve -", b"\xd0\xcf\x11\xe0\xa1\xb1").fails(2, "save it as plain xlsx");
    feed("solve -", "<html><table>").fails(2, "a web page or XML");
    run("solve absent.csv").fails(2, "absent.csv: ");
    run("solve .").fails(2, ".: ");
}

#[test]
fn input_past_a_limit_is_refused() {
    // The file is sparse, and is refused by its length alone.
    std::fs::File::create(path("huge.csv")).unwrap().set_len((512 << 20) + 1).unwrap();
    run("solve huge.csv").fails(2, "larger than the limit of 512 MiB");
    std::fs::remove_file(path("huge.csv")).unwrap();
    feed("solve -", ("1.5,".repeat(30_000) + "\n").repeat(3)).fails(2, "the limit is 20000 assets");
    let header: String = (0..30_000).map(|asset| format!(",S{asset}")).collect();
    let row = |day: u32| format!("2024-01-0{day}{}\n", ",1.5".repeat(30_000));
    feed("solve -", format!("Date{header}\n{}{}", row(1), row(2)))
        .fails(2, "limit is 20000 assets");
    feed("solve -", "1000000\n.1 .2\n").fails(2, "from 1 to 20000");
}

#[test]
fn a_flag_that_would_do_nothing_is_refused() {
    run("solve --demo --estimator ledoit-wolf").fails(2, "--estimator is for prices or returns");
    run("solve --demo --percent").fails(2, "--percent");
    run("solve --demo --risk-free 0.02").fails(2, "--max-sharpe");
    run("solve --demo --lambda 0.5 --risk-free 0.02").fails(2, "--risk-free");
    run("solve --demo --lambda 0.5 --max-sharpe").fails(2, "--max-sharpe");
    run("solve - --half-life 5").fails(2, "needs --estimator exponential");
    run("solve - --mandate -").fails(2, "only one file");
    feed("solve - --newest-first", Sheet::prices().csv()).fails(2, "the oldest row first");
}

#[test]
fn a_fault_in_an_or_library_file_has_its_line() {
    let good = "3\n .01 .04\n .02 .05\n .03 .06\n 1 1 1.0\n 1 2 .5\n 1 3 .2\n 2 3 .1\n";
    feed("solve -", good).ok().says("3 assets, OR-Library");
    let refused = |from: &str, to: &str, words: &str| {
        feed("solve -", good.replace(from, to)).fails(2, words);
    };
    refused("1 2 .5", "1 2 1.13", "line 6: the correlation of assets 1 and 2 is 1.13");
    refused("1 2 .5", "1 4 .5", "line 6: the asset is 4");
    refused(
        "1 2 .5",
        "3 1 .5",
        "line 7: the correlation of assets 1 and 3 is 0.2; an earlier line",
    );
    refused(" 2 3 .1\n", "", "the correlation of assets 2 and 3 is missing");
    refused(".02 .05", ".02 x", "line 3: expected a mean and a standard deviation");
    refused(".02 .05", ".02 -.05", "line 3: the standard deviation is -0.05");
}
