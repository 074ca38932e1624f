//! Encodings, line ends and stray white space: dealt with here, once, for every file.

use crate::failure::{Result, refuse};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The text of a file, with every line ended by `\n`. `legacy` serves if it is not Unicode.
pub fn decode(
    bytes: Vec<u8>,
    legacy: Option<&'static Encoding>,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let mut text = match Encoding::for_bom(&bytes).or_else(|| bare_utf16(&bytes)) {
        Some((encoding, mark)) => strictly(encoding, &bytes[mark..])?,
        None => match (String::from_utf8(bytes), legacy) {
            (Ok(text), _) => text,
            (Err(error), Some(encoding)) => strictly(encoding, error.as_bytes())?,
            (Err(error), None) => {
                warnings.push(
                    "the text is not UTF-8, so it is read as Windows-1252; \
                     if names look wrong, give --encoding"
                        .into(),
                );
                strictly(WINDOWS_1252, error.as_bytes())?
            }
        },
    };
    // DOS ends a file with Ctrl-Z, and some exports pad it with NUL.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\0') {
        refuse!("the file holds NUL bytes: it is neither text nor an xlsx workbook");
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(text)
}

/// UTF-16 without a byte-order mark: in a table of numbers, most high bytes are zero.
fn bare_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let units = || bytes.chunks_exact(2).take(4096);
    let ascii = |low: usize| units().filter(|unit| unit[low] != 0 && unit[1 - low] == 0).count();
    let mostly = |low: usize| 2 * ascii(low) > units().count();
    [UTF_16LE, UTF_16BE].into_iter().zip(0..).find(|&(_, low)| mostly(low)).map(|(e, _)| (e, 0))
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let line = text.split('\u{fffd}').next().map_or(0, |before| before.matches('\n').count());
        let claim = if encoding == UTF_8 { ", though its byte-order mark says so" } else { "" };
        refuse!("line {} is not valid {}{claim}", line + 1, encoding.name());
    }
    Ok(text.into_owned())
}

/// A cell or a name as its author sees it: trimmed, with one plain space for each run of white
/// space or control characters, and with accents composed.
pub fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim_ascii();
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Cow::Borrowed(text);
    }
    let invisible = |c: char| matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}');
    let composed: String = text.chars().filter(|&c| !invisible(c)).nfc().collect();
    let words = composed.split(|c: char| c.is_whitespace() || c.is_control());
    Cow::Owned(words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
}
