//! Running the command, and small tables to run it on.

use crate::common::Random;
use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The command, with arguments split at spaces, in a folder for the tests' files.
pub fn command(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tabufolio"));
    command.args(args.split_whitespace()).current_dir(path(""));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(args: &str) -> Run {
    feed(args, "")
}

/// Runs with `input` on standard input.
pub fn feed(args: &str, input: impl AsRef<[u8]>) -> Run {
    finish(&mut command(args), input.as_ref())
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    // A command that refuses its flags does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn path(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("command");
    std::fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

pub fn save(name: &str, content: impl AsRef<[u8]>) {
    std::fs::write(path(name), content).unwrap();
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "no {words:?} in: {}", self.stderr);
        self
    }

    #[track_caller]
    pub fn fails(self, code: i32, words: &str) -> Self {
        assert_eq!((self.code, self.stdout.as_str()), (Some(code), ""), "{}", self.stderr);
        self.says(words)
    }

    /// The points of `--format json`.
    #[track_caller]
    pub fn points(self) -> Vec<Point> {
        let document: Value = serde_json::from_str(&self.ok().stdout).unwrap();
        document["points"].as_array().unwrap().iter().cloned().map(Point).collect()
    }

    #[track_caller]
    pub fn point(self) -> Point {
        self.points().remove(0)
    }
}

#[derive(Debug, PartialEq)]
pub struct Point(pub Value);

impl Point {
    pub fn get(&self, figure: &str) -> f64 {
        self.0[figure].as_f64().unwrap()
    }

    pub fn weight(&self, name: &str) -> f64 {
        self.0["weights"][name].as_f64().unwrap_or(0.0)
    }

    pub fn weights(&self) -> Vec<(&str, f64)> {
        let all = self.0["weights"].as_object().unwrap().iter();
        all.map(|(name, weight)| (name.as_str(), weight.as_f64().unwrap())).collect()
    }

    /// Whether the figures agree up to rounding. They depend on every value of a held asset.
    pub fn matches(&self, other: &Self) -> bool {
        ["return", "variance"].iter().all(|name| close(self.get(name), other.get(name)))
    }
}

pub fn records(csv: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

/// Flags under which all three assets of a `Sheet` are held, and the order of its rows matters.
pub const ALL_HELD: &str =
    "-k 3 --min-weight 0.1 --lambda 0.9 --estimator exponential --half-life 6 --format json";
pub const NAMES: [&str; 3] = ["Nestlé", "Acme Corp", "BRK.B"];

/// A header and 14 month-ends, as cells.
#[derive(Clone)]
pub struct Sheet(pub Vec<Vec<String>>);

impl Sheet {
    pub fn prices() -> Self {
        let (mut random, mut prices) = (Random(1), [98.0, 1450.0, 12.0]);
        Self::of(|asset| {
            prices[asset] *= 1.01 + 0.04 * random.normal();
            format!("{:.2}", prices[asset])
        })
    }

    pub fn returns() -> Self {
        let mut random = Random(2);
        Self::of(|_| format!("{:.4}", 0.01 + 0.04 * random.normal()))
    }

    fn of(mut value: impl FnMut(usize) -> String) -> Self {
        let mut rows = vec![["Date"].iter().chain(&NAMES).map(|name| name.to_string()).collect()];
        for month in 0..14 {
            let date = format!("{}-{:02}-28", 2023 + month / 12, month % 12 + 1);
            rows.push([date].into_iter().chain((0..3).map(&mut value)).collect());
        }
        Self(rows)
    }

    pub fn numbers(&self) -> Vec<Vec<f64>> {
        let numbers = |row: &Vec<String>| row[1..].iter().map(|c| c.parse().unwrap()).collect();
        self.0[1..].iter().map(numbers).collect()
    }

    pub fn join(&self, separator: &str) -> String {
        self.0.iter().map(|row| row.join(separator) + "\n").collect()
    }

    pub fn csv(&self) -> String {
        self.join(",")
    }

    pub fn rows(&self, change: impl FnOnce(&mut Vec<Vec<String>>)) -> Self {
        let mut copy = self.clone();
        change(&mut copy.0);
        copy
    }

    /// Changes each cell, given its row and column from 0.
    pub fn cells(&self, change: impl Fn(usize, usize, &str) -> String) -> Self {
        let row = |(r, row): (usize, &Vec<String>)| {
            row.iter().enumerate().map(|(c, cell)| change(r, c, cell)).collect()
        };
        Self(self.0.iter().enumerate().map(row).collect())
    }

    pub fn values(&self, change: impl Fn(&str) -> String) -> Self {
        self.cells(|r, c, cell| if r > 0 && c > 0 { change(cell) } else { cell.into() })
    }

    /// Spells each date anew from its year, month and day.
    pub fn dates(&self, spell: impl Fn(usize, usize, usize) -> String) -> Self {
        self.cells(|r, c, cell| {
            let part = |at: usize| cell.split('-').nth(at).unwrap().parse().unwrap();
            if r > 0 && c == 0 { spell(part(0), part(1), part(2)) } else { cell.into() }
        })
    }

    /// Sets one cell, at a row and column from 1.
    pub fn with(&self, row: usize, column: usize, text: &str) -> Self {
        self.rows(|rows| rows[row - 1][column - 1] = text.into())
    }

    pub fn newest_first(&self) -> Self {
        self.rows(|rows| rows[1..].reverse())
    }

    pub fn undated(&self) -> Self {
        Self(self.0.iter().map(|row| row[1..].to_vec()).collect())
    }
}

/// The forms in which editors and spreadsheets save any text.
pub fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("decomposed accents", text.replace('é', "e\u{301}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed line ends", text.replacen('\n', "\r\n", 3).into()),
        ("no last line end", text.trim_end().into()),
        ("empty rows", format!("\n{}", text.replace('\n', "\n  \n")).into()),
        ("trailing spaces", text.replace('\n', "  \n").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
    ]
}

/// A zip archive of these files.
pub fn zipped(files: &[(impl AsRef<str>, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
