//! Text with a separator between its cells.

use super::grid::{Class, Grid};
use super::hints::Separator;
use crate::failure::{Failure, Result, refuse};
use clap::ValueEnum;

/// The separator is chosen on this many bytes, and the rest of their last line.
const SAMPLE: usize = 64 << 10;
const TAIL_LINES: usize = 3;
/// How the HTML and XML begin that some sites offer as `.xls`.
const MARKUP: [&str; 4] = ["<?xml", "<html", "<!doc", "<tabl"];

/// Splits decoded text into cells. `is_wanted` knows the words that are expected among the numbers.
pub fn grid(
    text: &str,
    separator: Option<Separator>,
    is_wanted: &dyn Fn(&str) -> bool,
) -> Result<Grid> {
    let opening = text.trim_start().get(..5).unwrap_or_default().to_ascii_lowercase();
    if MARKUP.contains(&opening.as_str()) {
        refuse!("this is a web page or XML, whatever its name; open it and save it as xlsx or CSV");
    }
    // Excel's "sep=;" stays behind as a title row, so that the rows keep their numbers.
    let declared = || {
        let name = text.lines().next()?.trim_matches('"').strip_prefix("sep=")?;
        Separator::from_str(name, false).ok()
    };
    split(text, separator.or_else(declared).unwrap_or_else(|| detect(text, is_wanted)))
}

/// The separator that turns the most text into numbers, dates and wanted words; the earliest, if
/// they tie.
fn detect(text: &str, is_wanted: &dyn Fn(&str) -> bool) -> Separator {
    let line_end = text.bytes().skip(SAMPLE).position(|byte| byte == b'\n');
    let head = line_end.map_or(text, |end| &text[..=SAMPLE + end]);
    let tail = text.trim_end().rsplit('\n').take(TAIL_LINES).collect::<Vec<_>>().join("\n");
    let is_read =
        |cell: &str| matches!(Class::of(cell), Class::Number | Class::Date) || is_wanted(cell);
    let score = |lines: &str, separator: Separator| -> (usize, bool) {
        let mut grid = Grid::new(Some(separator));
        // What was split before a fault still counts, and the fault is reported later.
        let is_whole = fill(&mut grid, lines, separator).is_ok();
        grid.end_row(0);
        let cells = grid.rows().filter(|row| row.width() > 1).flat_map(|row| row.filled());
        let read = cells.filter(|(_, cell)| is_read(cell));
        // Split at spaces, "7, 8, " would pass for numbers that end in a decimal comma.
        (read.map(|(_, cell)| cell.trim_end_matches(',').len()).sum(), is_whole)
    };
    // The header of a wide table can fill the sample, or pass the limit on its own. Then the file's
    // last lines count too.
    let total = |&separator: &Separator| match score(head, separator) {
        (read, true) if line_end.is_none() => read,
        (read, _) => read + score(&tail, separator).0,
    };
    let all = Separator::value_variants().iter().rev().copied();
    all.max_by_key(total).unwrap_or(Separator::Comma)
}

fn split(text: &str, separator: Separator) -> Result<Grid> {
    let mut grid = Grid::new(Some(separator));
    fill(&mut grid, text, separator)?;
    Ok(grid)
}

fn fill(grid: &mut Grid, text: &str, separator: Separator) -> Result<()> {
    let delimiter = match separator {
        Separator::Tab => b'\t',
        Separator::Semicolon => b';',
        Separator::Comma => b',',
        Separator::Pipe => b'|',
        Separator::Space => b' ',
    };
    let bytes = text.as_bytes();
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(bytes);
    let (mut record, mut start, mut line) = (csv::StringRecord::new(), 0, 1);
    while reader.read_record(&mut record).map_err(|error| Failure::bad_input(error.to_string()))? {
        let end = reader.position().byte() as usize;
        let raw = bytes.get(start..end).unwrap_or_default();
        let count = |wanted: u8| raw.iter().filter(|&&byte| byte == wanted).count();
        let number = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        if end == bytes.len() && record.as_slice().ends_with('\n') && count(b'"') % 2 == 1 {
            refuse!("row {number}, column {}: a quote opens and is never closed", record.len());
        }
        for cell in record.iter().filter(|cell| separator != Separator::Space || !cell.is_empty()) {
            // After a space, the reader takes quotes for part of the cell.
            let bare = cell
                .strip_prefix(' ')
                .and_then(|cell| cell.trim_ascii().strip_prefix('"')?.strip_suffix('"'));
            grid.push(bare.unwrap_or(cell))?;
        }
        grid.end_row(number);
        (start, line) = (end, line + count(b'\n'));
    }
    Ok(())
}
