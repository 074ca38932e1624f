//! Lining up rows of text.

use unicode_width::UnicodeWidthStr;

pub type Row = Vec<String>;

pub fn words(words: &[&str]) -> Row {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// Lines up rows of equal length. The columns in `left` are aligned left, and the others right.
pub fn aligned(rows: &[Row], left: &[usize]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let mut text = String::new();
    for row in rows {
        let padded = row.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if left.contains(&column) { format!("{cell}{padding}") } else { padding + cell }
        });
        text += padded.collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}
