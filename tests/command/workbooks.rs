//! Workbooks, written here part by part.

use crate::support::{ALL_HELD, Run, Sheet, feed, save, zipped};
use std::io::{Cursor, Write};

/// The serial number of an ISO date.
fn serial(text: &str) -> Option<i64> {
    let origin = chrono::NaiveDate::from_ymd_opt(1899, 12, 30)?;
    Some((text.parse::<chrono::NaiveDate>().ok()? - origin).num_days())
}

/// A sheet's rows, which begin at B2. ISO dates become serial numbers with a date format, and `=1.5`
/// a formula with that saved value.
fn rows(sheet: &Sheet) -> String {
    let cell = |row: usize, column: u8, text: &str| {
        let at = format!("{}{row}", char::from(column));
        if let Some(day) = serial(text) {
            format!("<c r=\"{at}\" s=\"1\"><v>{day}</v></c>")
        } else if let Some(saved) = text.strip_prefix('=') {
            format!("<c r=\"{at}\"><f>A1</f><v>{saved}</v></c>")
        } else if text.parse::<f64>().is_ok() {
            format!("<c r=\"{at}\"><v>{text}</v></c>")
        } else if text.starts_with('#') {
            format!("<c r=\"{at}\" t=\"e\"><v>{text}</v></c>")
        } else {
            format!("<c r=\"{at}\" t=\"inlineStr\"><is><t>{text}</t></is></c>")
        }
    };
    let row = |(number, cells): (usize, &Vec<String>)| {
        let cells: String = (b'B'..).zip(cells).map(|(c, text)| cell(number, c, text)).collect();
        format!("<row r=\"{number}\">{cells}</row>")
    };
    (2..).zip(&sheet.0).map(row).collect()
}

fn workbook(sheets: &[(&str, String)], strings: &str) -> Vec<u8> {
    zipped(&parts(sheets, strings))
}

/// A workbook of one sheet, with each of some texts in its parts replaced by another.
fn edited(sheet: &Sheet, changes: &[(&str, &str)]) -> Vec<u8> {
    let mut parts = parts(&[("Data", rows(sheet))], "");
    for (_, xml) in &mut parts {
        *xml = changes.iter().fold(xml.clone(), |xml, (old, new)| xml.replace(old, new));
    }
    zipped(&parts)
}

fn parts(sheets: &[(&str, String)], strings: &str) -> Vec<(String, String)> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut parts = Vec::new();
    let mut add = |name: &str, xml: &str| parts.push((name.to_owned(), xml.to_owned()));
    let (mut listed, mut links) = (String::new(), String::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        let part = format!("worksheets/sheet{id}.xml");
        add(
            &format!("xl/{part}"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"r{id}\"/>");
        links +=
            &format!("<Relationship Id=\"r{id}\" Type=\"{SCHEMA}/worksheet\" Target=\"{part}\"/>");
    }
    let root = format!(
        "<Relationship Id=\"r\" Type=\"{SCHEMA}/officeDocument\" Target=\"xl/workbook.xml\"/>"
    );
    add("_rels/.rels", &format!("<Relationships>{root}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!("<workbook xmlns:r=\"{SCHEMA}\"><sheets>{listed}</sheets></workbook>"),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/styles.xml",
        "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>",
    );
    add("xl/sharedStrings.xml", &format!("<sst {strings}></sst>"));
    parts
}

fn single(sheet: &Sheet) -> Vec<u8> {
    workbook(&[("Data", rows(sheet))], "")
}

#[test]
fn a_workbook_gives_the_result_of_its_csv() {
    let flags = format!("solve - {ALL_HELD}");
    for sheet in [Sheet::prices(), Sheet::returns()] {
        let expected = feed(&flags, sheet.csv()).point();
        let titled = sheet.rows(|rows| rows.insert(0, vec!["Month-end data".into()]));
        // Numbers stored as text, in a German Excel, beside true numbers.
        let mixed = sheet
            .cells(|r, c, cell| if r > 0 && c == 2 { cell.replace('.', ",") } else { cell.into() });
        for form in [sheet.clone(), sheet.newest_first(), sheet.undated(), titled, mixed] {
            assert_eq!(feed(&flags, single(&form)).point(), expected);
        }
        feed(&flags, single(&sheet)).ok().says("2023-01-28 to 2024-02-28");
    }
}

#[test]
fn holdings_may_be_a_sheet_of_the_same_workbook() {
    let cells = [["Ticker", "Shares"], ["BRK.B", "2500"], ["Nestlé", "40"]];
    let held = Sheet(cells.iter().map(|row| row.map(String::from).to_vec()).collect());
    save("both.xlsx", workbook(&[("Prices", rows(&Sheet::prices())), ("Held", rows(&held))], ""));
    let solve = |holdings: &str| {
        feed(&format!("solve both.xlsx --sheet Prices --holdings {holdings}"), held.csv())
    };
    assert_eq!(solve("both.xlsx --holdings-sheet Held").ok().stdout, solve("-").ok().stdout);
    solve("both.xlsx").fails(2, "choose one with --holdings-sheet");
}

#[test]
fn the_sheet_is_chosen_only_beyond_doubt() {
    let notes = ("Notes", rows(&Sheet(vec![vec!["Exported".into(), "2024-01-31".into()]])));
    let (prices, returns) =
        (("Prices", rows(&Sheet::prices())), ("Returns", rows(&Sheet::returns())));
    feed("solve -", workbook(&[notes.clone(), prices.clone()], "")).ok().says("of prices");
    let both = workbook(&[notes, prices, returns], "");
    feed("solve -", &both)
        .fails(2, "\"Prices\" and \"Returns\" both hold numbers; choose one with --sheet");
    feed("solve - --sheet Returns", &both).ok().says("of returns");
    feed("solve - --sheet retruns", &both).fails(2, "did you mean \"Returns\"?");
}

#[test]
fn a_fault_has_the_row_and_column_of_the_sheet() {
    let book = single(&Sheet::prices().with(5, 2, "#DIV/0!"));
    feed("solve -", book).fails(2, "row 6, column 3 (\"Nestlé\"): \"#DIV/0!\" is not a number");
}

#[test]
fn a_damaged_workbook_is_bad_input() {
    let (data, whole) = (rows(&Sheet::prices()), single(&Sheet::prices()));
    let more = |cell: &str| workbook(&[("Data", format!("{data}<row>{cell}</row>"))], "");
    let damaged = [
        whole[..whole.len() / 2].to_vec(),
        more("<c r=\"B20\" t=\"s\"><v>7</v></c>"),
        more("<c r=\"B3\"><v>7</v></c>"),
        more("<c r=\"ZZZZZZZZZZZZ99999999999\"><v>7</v></c>"),
        more("<c r=\"XFD1048576\"><v>7</v></c>"),
        workbook(&[("Data", data.clone())], "uniqueCount=\"99999999999999\""),
    ];
    for book in damaged {
        let run = feed("solve -", book).fails(2, "error: standard input: ");
        assert!(!run.stderr.contains("panicked"), "{}", run.stderr);
    }
}

#[track_caller]
fn check(book: Vec<u8>) -> Run {
    let flags = format!("solve - {ALL_HELD}");
    let run = feed(&flags, book).ok();
    assert_eq!(run.stdout, feed(&flags, Sheet::prices().csv()).stdout);
    run
}

/// The prices with their dates in the last column, under a heading that does not tell.
fn dates_last() -> Sheet {
    Sheet::prices()
        .with(1, 1, "When")
        .rows(|rows| rows.iter_mut().for_each(|row| row.rotate_left(1)))
}

#[test]
fn east_asian_date_formats_are_dates() {
    for format in (27..=36).chain(50..=58) {
        check(edited(&dates_last(), &[("\"14\"", &format!("\"{format}\""))]));
    }
}

#[test]
fn other_sheets_do_no_harm() {
    let link = "<Relationship Id=\"m\" Target=\"macrosheets/sheet1.xml\"/></Relationships>";
    let sheet = "<sheet name=\"Macro1\" sheetId=\"2\" r:id=\"m\"/></sheets>";
    check(edited(&Sheet::prices(), &[("</Relationships>", link), ("</sheets>", sheet)]));
    let errors = Sheet(vec![vec!["#SPILL!".into(), "#GETTING_DATA".into(), "#REF!".into()]]);
    check(workbook(&[("Notes", rows(&errors)), ("Data", rows(&Sheet::prices()))], ""));
    let spilt = single(&Sheet::prices().with(5, 2, "#SPILL!"));
    feed("solve -", spilt).fails(2, "row 6, column 3 (\"Nestlé\"): \"#SPILL!\" is not a number");
}

#[test]
fn formulas_that_were_never_calculated_are_refused() {
    let on_load = [("<sheets>", "<calcPr fullCalcOnLoad=\"1\"/><sheets>")];
    let (prices, advice) = (Sheet::prices(), "never calculated; open the workbook");
    let column = |text: &'static str| {
        Sheet::returns().cells(|r, c, cell| if r > 0 && c == 2 { text } else { cell }.into())
    };
    for book in [
        edited(&column("=0"), &on_load),
        single(&column("=")),
        single(&prices.with(9, 3, "=")),
        single(&prices.values(|_| "=".into())),
        single(&prices.with(1, 3, "=")),
    ] {
        feed("solve - --missing drop", book).fails(2, advice);
    }
    feed("solve -", single(&column("=0"))).ok().says("every formula gives 0");
    check(edited(&prices.values(|value| format!("={value}")), &on_load));
    check(single(&prices.rows(|rows| rows.insert(0, vec!["As of".into(), "=".into()]))));
}

#[test]
fn hidden_rows_and_columns_get_a_note() {
    let columns = "<cols><col min=\"3\" max=\"4\" hidden=\"1\"/></cols><sheetData>";
    let changes = [("<sheetData>", columns), ("<row r=\"5\"", "<row hidden=\"1\" r=\"5\"")];
    check(edited(&Sheet::prices(), &changes)).says("row 5 is hidden").says("column 3 and 1 more");
}

#[test]
fn merged_cells_of_a_long_table_hold_for_the_rows_below() {
    let prices = Sheet::prices().0;
    let row = |cells: &Vec<String>, at: usize| {
        vec![
            if at == 1 { cells[0].clone() } else { String::new() },
            prices[0][at].clone(),
            cells[at].clone(),
        ]
    };
    let mut long = vec![["Date", "Ticker", "Close"].map(String::from).to_vec()];
    long.extend(prices[1..].iter().flat_map(|cells| (1..=3).map(|at| row(cells, at))));
    check(single(&Sheet(long)));
}

/// A sheet as an xls file, with an East Asian date format and with `more` records after its cells.
fn xls(sheet: &Sheet, more: &[(u16, &[u16])]) -> Vec<u8> {
    let record = |kind: u16, words: &[u16], rest: &[u8]| -> Vec<u8> {
        let head = [kind, (2 * words.len() + rest.len()) as u16];
        head.iter().chain(words).flat_map(|word| word.to_le_bytes()).chain(rest.to_vec()).collect()
    };
    let begin = |kind: u16| record(0x809, &[0x600, kind], &[0; 12]);
    let globals = |start: u16| {
        let formats = [0, 31].map(|format| record(0xe0, &[0, format], &[0; 16])).concat();
        [begin(5), formats, record(0x85, &[start, 0, 0, 1], b"S"), record(10, &[], &[])].concat()
    };
    let mut stream = [globals(globals(0).len() as u16), begin(16)].concat();
    for (r, c, cell) in
        (0..).zip(&sheet.0).flat_map(|(r, row)| (0..).zip(row).map(move |(c, it)| (r, c, it)))
    {
        stream.extend(match (serial(cell), cell.parse::<f64>()) {
            (Some(day), _) => record(0x203, &[r, c, 1], &(day as f64).to_le_bytes()),
            (_, Ok(number)) => record(0x203, &[r, c, 0], &number.to_le_bytes()),
            _ => {
                let text: Vec<u8> =
                    [1].into_iter().chain(cell.encode_utf16().flat_map(u16::to_le_bytes)).collect();
                record(0x204, &[r, c, 0, text.len() as u16 / 2], &text)
            }
        });
    }
    stream.extend(
        more.iter().chain(&[(10, &[][..])]).flat_map(|(kind, words)| record(*kind, words, &[])),
    );
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn an_xls_workbook_gives_the_result_of_its_csv() {
    let whole = xls(&dates_last(), &[(0x208, &[4, 0, 0, 0, 0, 0, 0x20, 0])]);
    check(whole.clone()).says("row 5 is hidden");
    // Dimensions that claim billions of rows.
    check(xls(&Sheet::prices(), &[(0x200, &[0, 0, 0xffff, 0xffff, 0, 255, 0])]));
    feed("solve -", &whole[..whole.len() / 2]).fails(2, "not a readable workbook");
    let stray = xls(&Sheet::prices(), &[(0x203, &[0xffff, 0xffff, 0, 0, 0, 0, 0])]);
    feed("solve -", stray).fails(2, "beyond the last column");
}

/// A sheet as an ods file, with one text in its content replaced by another.
fn ods(sheet: &Sheet, old: &str, new: &str) -> Vec<u8> {
    let cell = |text: &String| match (serial(text), text.parse::<f64>()) {
        (Some(_), _) => format!("<table:table-cell office:date-value=\"{text}\"/>"),
        (_, Ok(_)) => format!("<table:table-cell office:value=\"{text}\"/>"),
        _ => format!(
            "<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"
        ),
    };
    let row = |cells: &Vec<String>| {
        format!("<table:table-row>{}</table:table-row>", cells.iter().map(cell).collect::<String>())
    };
    let rows: String = sheet.0.iter().map(row).collect();
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest/>".into()),
        (
            "content.xml",
            format!("<table:table table:name=\"S\">{rows}</table:table>").replacen(old, new, 1),
        ),
    ])
}

#[test]
fn an_ods_workbook_gives_the_result_of_its_csv() {
    let row = "<table:table-row>";
    check(ods(&Sheet::prices(), row, "<table:table-row table:visibility=\"collapse\">"))
        .says("row 1 is hidden");
    let (marked, value) = (Sheet::prices().with(5, 3, "777"), "office:value=\"777\"/>");
    let refused =
        |old: &str, new: &str, words: &str| feed("solve -", ods(&marked, old, new)).fails(2, words);
    refused(
        value,
        "table:formula=\"of:=1\"/>",
        "row 5, column 3 (\"Acme Corp\"): the formula was never",
    );
    let error = "office:value=\"0\" calcext:value-type=\"error\"><text:p>#DIV/0!</text:p></table:table-cell>";
    refused(value, error, "\"#DIV/0!\" is not a number");
    refused("</table:table>", "", "cut short");
    refused("</table:table>", "</other:table>", "not a readable workbook");
    let huge = "<table:table-row table:number-rows-repeated=\"999999\">\
        <table:table-cell office:value=\"1\" table:number-columns-repeated=\"999\"/>";
    refused(row, huge, "span more than the limit");
}
