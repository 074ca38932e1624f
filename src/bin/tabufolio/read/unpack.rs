//! gzip files and zip archives.

use super::{MAX_BYTES, quoted, workbook};
use crate::failure::{Failure, Result, refuse};
use std::fmt::Display;
use std::io::{Cursor, Read};

/// The endings of the files in an archive that may hold a table.
const TABLE_ENDINGS: [&str; 10] =
    ["csv", "tsv", "txt", "dat", "prn", "xlsx", "xlsm", "xls", "ods", "gz"];
/// Files that come with a download, and hold no table.
const LEAFLETS: [&str; 3] = ["readme", "license", "licence"];
/// How many wrappings are taken off: enough for a gzip file in an archive.
const MAX_DEPTH: usize = 2;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// A file, or a member of an archive.
pub struct File {
    /// As messages show it.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The file's name without its folders and its known endings. `BRK.B.csv.gz` is `BRK.B`.
pub fn stem(name: &str) -> &str {
    let mut stem = name.rsplit(['/', '\\']).next().unwrap_or(name);
    while let Some((before, _)) = stem.rsplit_once('.').filter(|_| has_table_ending(stem)) {
        stem = before;
    }
    stem
}

fn has_table_ending(name: &str) -> bool {
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    TABLE_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending))
}

/// Unpacks files, under one limit for them all.
pub struct Unpacker {
    room: u64,
    pub files: Vec<File>,
}

impl Default for Unpacker {
    fn default() -> Self {
        Self { room: MAX_BYTES, files: Vec::new() }
    }
}

impl Unpacker {
    /// Adds the file itself, or the tables that are packed in it.
    pub fn add(&mut self, file: File) -> Result<()> {
        self.unwrap(file, 0)
    }

    fn unwrap(&mut self, file: File, depth: usize) -> Result<()> {
        let is_gzip = file.bytes.starts_with(b"\x1f\x8b");
        let archive = archive(&file.bytes)?;
        if !is_gzip && archive.is_none() {
            if depth == 0 {
                self.spend(file.bytes.len())?;
            }
            self.files.push(file);
            Ok(())
        } else if depth == MAX_DEPTH {
            refuse!("this is an archive within archives; unpack it first")
        } else if let Some(archive) = archive {
            self.members(archive, &file.name, depth)
        } else {
            let bytes = self.inflate(flate2::read::MultiGzDecoder::new(&file.bytes[..]))?;
            self.unwrap(File { bytes, ..file }, depth + 1)
        }
    }

    fn members(&mut self, mut archive: Archive<'_>, name: &str, depth: usize) -> Result<()> {
        let before = self.files.len();
        for index in 0..archive.len() {
            let path = archive.name_for_index(index).unwrap_or_default().to_owned();
            // macOS adds a hidden twin of each file.
            let is_hidden = stem(&path).starts_with('.') || path.starts_with("__MACOSX");
            let is_leaflet = LEAFLETS.contains(&stem(&path).to_lowercase().as_str());
            if archive.len() > 1 && (is_hidden || is_leaflet || !has_table_ending(&path)) {
                continue;
            }
            let name = format!("{name}/{}", path.replace(char::is_control, "\u{fffd}"));
            let bytes = archive.by_index(index).map_err(damaged).and_then(|it| self.inflate(it));
            let added = bytes.and_then(|bytes| self.unwrap(File { name, bytes }, depth + 1));
            added.map_err(|failure| failure.at(quoted(&path)))?;
        }
        if self.files.len() == before {
            refuse!("the archive holds no file that ends in .csv, .txt, .xlsx or the like");
        }
        Ok(())
    }

    /// Reads to the end or to the limit, whatever size the file declares.
    fn inflate(&mut self, packed: impl Read) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        packed.take(self.room + 1).read_to_end(&mut bytes).map_err(damaged)?;
        self.spend(bytes.len()).map(|()| bytes)
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        let Some(room) = self.room.checked_sub(bytes as u64) else {
            refuse!("unpacked, the input is larger than the limit of {} MiB", MAX_BYTES >> 20);
        };
        self.room = room;
        Ok(())
    }
}

/// The zip archive that these bytes are, unless they are something else or a workbook.
fn archive(bytes: &[u8]) -> Result<Option<Archive<'_>>> {
    if !bytes.starts_with(workbook::ZIP) {
        return Ok(None);
    }
    let archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    Ok(Some(archive).filter(|archive| !archive.file_names().any(workbook::is_main_part)))
}

fn damaged(cause: impl Display) -> Failure {
    Failure::bad_input(format!("this is not a readable archive or workbook: {cause}"))
}
