//! The flags that say how to read a file. Each is needed only where the file leaves doubt.

use super::date::Order;
use super::number::Mark;
use clap::ValueEnum;
use encoding_rs::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    Prices,
    Returns,
    Covariance,
    Orlib,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Separator {
    #[value(alias = "\t")]
    Tab,
    #[value(alias = ";")]
    Semicolon,
    #[value(alias = ",")]
    Comma,
    #[value(alias = "|")]
    Pipe,
    #[value(alias = " ")]
    Space,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub struct Hints {
    /// What FILE holds [default: inferred, where that is beyond doubt]
    #[arg(long)]
    pub kind: Option<Kind>,
    /// Returns are in percent, with or without the sign
    #[arg(long)]
    pub percent: bool,
    /// The sheet of FILE, if it is a workbook with several tables
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The same for the file of means
    #[arg(long, value_name = "NAME")]
    pub means_sheet: Option<String>,
    /// Which of a file's stacked tables to read, by number or by words of its title [default: 1]
    #[arg(long, value_name = "TABLE")]
    pub table: Option<String>,
    /// The quote field to take, such as open or close; with none, every column is an asset
    /// [default: the adjusted close, or else the close]
    #[arg(long, value_name = "NAME")]
    pub field: Option<String>,
    /// The encoding of text that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    /// What separates the cells
    #[arg(long)]
    pub separator: Option<Separator>,
    /// The decimal mark
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
    /// The row that names the assets, from 1; 0 if there is none
    #[arg(long, value_name = "ROW")]
    pub header_row: Option<usize>,
    /// The column of dates, from 1; 0 if there is none
    #[arg(long, value_name = "COLUMN")]
    pub date_column: Option<usize>,
    /// The order of day, month and year in a date
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<Order>,
    /// A table without dates has its newest row first
    #[arg(long)]
    pub newest_first: bool,
    /// Leave out the column or the asset of this name; may be repeated
    #[arg(long, value_name = "NAME")]
    pub ignore_column: Vec<String>,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("try windows-1250, windows-1251, gbk, shift_jis, euc-kr or macintosh")
}
