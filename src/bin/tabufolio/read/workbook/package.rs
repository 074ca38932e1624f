//! The zip archive of XML parts that an xlsx or ods workbook is.

use super::damaged;
use crate::failure::{Result, refuse};
use crate::read::MAX_BYTES;
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufReader, Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// A part declares its count of strings within this many bytes.
const HEAD: u64 = 4096;

/// Some programs write the names of parts in another case, or with backslashes.
pub fn is_named(member: &str, part: &str) -> bool {
    member.replace('\\', "/").eq_ignore_ascii_case(part)
}

pub struct Package<'a> {
    pub bytes: &'a [u8],
    archive: ZipArchive<Cursor<&'a [u8]>>,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { bytes, archive: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)? })
    }

    pub fn has(&self, part: &str) -> bool {
        self.index(part).is_some()
    }

    fn index(&self, part: &str) -> Option<usize> {
        let is_it = |name: &str| is_named(name, part);
        self.archive.index_for_name(part).or_else(|| self.archive.file_names().position(is_it))
    }

    /// Refuses a workbook that unpacks past the limit, whatever sizes it declares.
    pub fn check_size(&mut self) -> Result<()> {
        let mut total = 0;
        for index in 0..self.archive.len() {
            let part = self.archive.by_index(index).map_err(damaged)?;
            if part.size() <= MAX_BYTES {
                let (mut part, mut head) = (part.take(MAX_BYTES + 1), Vec::new());
                total += part.by_ref().take(HEAD).read_to_end(&mut head).map_err(damaged)? as u64;
                total += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
                // calamine reserves room for as many strings as this attribute claims.
                let head = String::from_utf8_lossy(&head);
                let claim =
                    head.split("uniqueCount=").nth(1).and_then(|s| s.split(['"', '\'']).nth(1));
                if claim.and_then(|count| count.parse::<u64>().ok()) > Some(MAX_BYTES / 8) {
                    return Err(damaged("it claims more strings than it can hold"));
                }
            } else {
                total = u64::MAX;
            }
            if total > MAX_BYTES {
                refuse!("the workbook unpacks to more than the limit of {} MiB", MAX_BYTES >> 20);
            }
        }
        Ok(())
    }

    /// A part as text. It is empty if the part is absent or not UTF-8.
    pub fn text(&mut self, part: &str) -> String {
        let part = self.index(part).and_then(|index| self.archive.by_index(index).ok());
        part.and_then(|part| io::read_to_string(part).ok()).unwrap_or_default()
    }

    /// Shows `visit` each start tag, end tag and text of a part. An absent part has none, and
    /// an end tag that does not match its start is an error.
    pub fn scan(
        &mut self,
        part: &str,
        mut visit: impl FnMut(Node<'_>) -> Result<()>,
    ) -> Result<()> {
        let Some(index) = self.index(part) else { return Ok(()) };
        let source = BufReader::new(self.archive.by_index(index).map_err(damaged)?);
        let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(source), Vec::new());
        reader.config_mut().expand_empty_elements = true;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => visit(Node::Start(tag.local_name().as_ref(), Tag(&tag)))?,
                Event::End(tag) => visit(Node::End(tag.local_name().as_ref()))?,
                Event::Text(text) => visit(Node::Text(&text))?,
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    /// The same archive, with new text for some parts.
    pub fn with(&mut self, parts: &[(&str, String)]) -> zip::result::ZipResult<Vec<u8>> {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        let replaced: Vec<usize> = parts.iter().filter_map(|(part, _)| self.index(part)).collect();
        for index in (0..self.archive.len()).filter(|index| !replaced.contains(index)) {
            writer.raw_copy_file(self.archive.by_index_raw(index)?)?;
        }
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        for (part, text) in parts {
            writer.start_file(*part, stored)?;
            writer.write_all(text.as_bytes())?;
        }
        Ok(writer.finish()?.into_inner())
    }
}

/// A step through an XML part. Names come without their prefixes.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Start(&'a [u8], Tag<'a>),
    End(&'a [u8]),
    Text(&'a [u8]),
}

#[derive(Clone, Copy)]
pub struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// The attributes of this name, whatever their prefixes.
    pub fn all(self, name: &str) -> impl Iterator<Item = String> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let found =
            attributes.flatten().filter(|it| it.key.local_name().as_ref() == name.as_bytes());
        found.map(|it| String::from_utf8_lossy(&it.value).into_owned())
    }

    pub fn get(self, name: &str) -> Option<String> {
        self.all(name).next()
    }

    /// The greatest of the whole numbers of this name, if there is one.
    pub fn number(self, name: &str) -> Option<usize> {
        self.all(name).filter_map(|text| text.parse().ok()).max()
    }

    pub fn is_set(self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}
