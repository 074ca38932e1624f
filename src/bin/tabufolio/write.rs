//! Standard output, standard error and files, none of which may crash the command.

use crate::failure::{Failure, Result, refuse};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// Says something on standard error. There is nowhere to report a failure to do so.
pub fn note(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl std::fmt::Display) {
    note(format_args!("warning: {text}"));
}

/// Prints a result. A reader that closes the pipe has all that it wants, so that is no failure.
pub fn stdout(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::fault(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Refuses, before any work is done, a file that cannot be made or that is one of `others`.
pub fn check_target<'a>(path: &Path, mut others: impl Iterator<Item = &'a Path>) -> Result<()> {
    let (shown, real) = (path.display(), fs::canonicalize(path).ok());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if folder.is_some_and(|folder| !folder.is_dir()) {
        refuse!("cannot write {shown}: there is no such folder");
    }
    if path.is_dir() {
        refuse!("cannot write {shown}: it is a folder");
    }
    if others.any(|other| other == path || (real.is_some() && fs::canonicalize(other).ok() == real))
    {
        refuse!("will not write {shown}: this command also uses it for something else");
    }
    Ok(())
}

/// Writes a file whole or not at all.
pub fn file(path: &Path, text: &str) -> Result<()> {
    replace(path, text.as_bytes())
        .map_err(|error| Failure::fault(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Replace the file that a link points to, and keep the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = target.with_file_name(format!(".tabufolio-{}.tmp", std::process::id()));
    let fill = |mut file: File| {
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.sync_all()
    };
    let file = File::create_new(&draft)?;
    fill(file).and_then(|()| fs::rename(&draft, &target)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })
}
