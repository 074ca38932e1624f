//! xlsx workbooks, written here part by part.

use crate::support::{ALL_HELD, Sheet, feed, save};
use std::io::{Cursor, Write};

/// A sheet's rows, which begin at B2. ISO dates become serial numbers with a date format.
fn rows(sheet: &Sheet) -> String {
    let cell = |row: usize, column: u8, text: &str| {
        let at = format!("{}{row}", char::from(column));
        let date: Vec<usize> = text.split('-').map_while(|part| part.parse().ok()).collect();
        if let [year, month, day] = date[..] {
            let before = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334][month - 1];
            format!(
                "<c r=\"{at}\" s=\"1\"><v>{}</v></c>",
                44_926 + 365 * (year - 2023) + before + day
            )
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
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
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
    zip.finish().unwrap().into_inner()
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
