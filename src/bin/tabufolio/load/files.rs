//! Opening files, and passing on what their readers have to say.

use crate::failure::{Failure, Result, refuse};
use crate::read::unpack::{File, Unpacker};
use crate::read::{self, MAX_BYTES};
use crate::write::{note, warn};
use std::fs;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn shown(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

/// Prints the warnings of `reader`, with the name of the file, if one is given, before each of them
/// and before its error.
pub fn about<T>(
    name: Option<&str>,
    reader: impl FnOnce(&mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let mut warnings = Vec::new();
    let result = read::within(name, &mut warnings, reader);
    warnings.iter().for_each(warn);
    result
}

/// Gives `reader` the bytes of a file.
pub fn with_file<T>(
    path: &Path,
    limit: u64,
    reader: impl FnOnce(Vec<u8>, &mut Vec<String>) -> Result<T>,
) -> Result<T> {
    about(Some(&shown(path)), |warnings| {
        reader(bytes(path, limit).map_err(|error| Failure::bad_input(error.to_string()))?, warnings)
    })
}

/// The files at these paths, with each archive replaced by the tables in it.
pub fn unpacked<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<Vec<File>> {
    let mut unpacker = Unpacker::default();
    for path in paths {
        with_file(path, MAX_BYTES, |bytes, _| unpacker.add(File { name: shown(path), bytes }))?;
    }
    Ok(unpacker.files)
}

/// Gives `reader` the one table at a path.
pub fn with_table<T>(
    path: &Path,
    reader: impl FnOnce(File, &mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let files = unpacked([path])?;
    about(Some(&shown(path)), |warnings| match <[File; 1]>::try_from(files) {
        Ok([file]) => reader(file, warnings),
        Err(files) => {
            refuse!("the archive holds {} tables; unpack the one that is meant", files.len())
        }
    })
}

fn bytes(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("larger than the limit of {} MiB", limit >> 20));
    let (source, size): (Box<dyn Read>, u64) = if is_stdin(path) {
        if io::stdin().is_terminal() {
            note("reading from the terminal; end the input with Ctrl-D");
        }
        (Box::new(io::stdin()), 0)
    } else {
        let file = fs::File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    if source.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}
