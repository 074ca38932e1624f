//! The command's own readers, compiled as a library so that the targets can call them, and the
//! checks that several targets share.

#[path = "../../../../src/bin/tabufolio/failure.rs"]
pub mod failure;
#[path = "../../../../src/bin/tabufolio/read/mod.rs"]
pub mod read;

use failure::{Exit, Result};
use read::hints::Hints;
use read::unpack::{File, Unpacker};
use read::{Data, names};

/// ASCII's record separator, which divides a target's input into several files.
pub const FILE_END: u8 = 0x1e;

/// The value, after a check that any failure is bad input with a printable message.
pub fn accepted<T>(result: Result<T>) -> Option<T> {
    let check = |failure: &failure::Failure| {
        assert!(failure.exit == Exit::BadInput && !failure.message.contains(char::is_control));
    };
    result.inspect_err(check).ok()
}

pub fn check_names(names: Option<Vec<String>>, assets: usize) {
    if let Some(names) = names {
        assert_eq!(names.len(), assets);
        assert!(names.iter().all(|name| !name.is_empty() && !name.contains(char::is_control)));
        assert_eq!(names::duplicate(names.iter().map(String::as_str)), None);
    }
}

/// Reads these as the command's main files, and checks what comes of them.
pub fn check_market<'a>(files: impl Iterator<Item = &'a [u8]>, hints: &Hints) {
    let mut unpacker = Unpacker::default();
    let added = files.enumerate().try_for_each(|(number, bytes)| {
        unpacker.add(File { name: format!("F{number}.csv"), bytes: bytes.to_vec() })
    });
    match accepted(added.and_then(|()| read::data(unpacker.files, hints, &mut Vec::new()))) {
        Some(Data::History(history)) => {
            assert!(history.periods() >= 2 && history.values.len() % history.assets == 0);
            let valid = |value: f64| if history.prices { value > 0.0 } else { value >= -1.0 };
            assert!(history.values.iter().all(|&v| v.is_nan() || (v.is_finite() && valid(v))));
            assert_eq!(history.gap.is_some(), history.values.iter().any(|value| value.is_nan()));
            check_names(history.names, history.assets);
        }
        Some(Data::Covariance { names, matrix }) => {
            let assets = matrix.len().isqrt();
            assert!(matrix.len() == assets * assets && matrix.iter().all(|it| it.is_finite()));
            check_names(names, assets);
        }
        Some(Data::OrLibrary(_)) | None => {}
    }
}
