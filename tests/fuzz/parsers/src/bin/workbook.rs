//! Workbooks and archives. Checksums would stop nearly every mutation of a whole file, so the first
//! byte says what to pack the rest in.
#![no_main]

use std::io::{Cursor, Write};
use tabufolio_fuzz_parsers::read::hints::Hints;
use tabufolio_fuzz_parsers::{FILE_END, check_market};
use zip::write::SimpleFileOptions;

const XLSX: [&str; 5] = [
    "xl/worksheets/sheet1.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "xl/sharedStrings.xml",
];
const ODS: [&str; 3] = ["content.xml", "mimetype", "META-INF/manifest.xml"];
const ARCHIVE: [&str; 3] = ["A.csv", "folder/B.txt", "C.csv.gz"];

fn zipped(names: &[&str], files: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in names.iter().zip(files.split(|&byte| byte == FILE_END)) {
        zip.start_file(*name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn compound_file(stream: &[u8]) -> Vec<u8> {
    let empty = Cursor::new(Vec::new());
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, empty).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let bytes = match input {
        [b'x', parts @ ..] => zipped(&XLSX, parts),
        [b'o', parts @ ..] => zipped(&ODS, parts),
        [b'z', files @ ..] => zipped(&ARCHIVE, files),
        [b'b', stream @ ..] => compound_file(stream),
        // A compound file has no checksum, so its own structure is mutated too.
        [b'c', low, high, value, stream @ ..] => {
            let mut bytes = compound_file(stream);
            let at = usize::from(u16::from_le_bytes([*low, *high])) % bytes.len();
            bytes[at] = *value;
            bytes
        }
        [0x1f | b'P', ..] => input.to_vec(),
        _ => return,
    };
    check_market([&bytes[..]].into_iter(), &Hints::default());
});
