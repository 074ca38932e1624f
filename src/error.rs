//! The one error type, and how its messages spell numbers and suggest names.

use std::borrow::Cow;
use std::fmt;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input is malformed, missing or past a limit.
    InvalidArgument,
    /// The constraints are proved to contradict each other.
    Infeasible,
    /// The point has no portfolio to take this figure from.
    NoSolution,
    /// An allocation failed.
    OutOfMemory,
    /// A fault in the library.
    Internal,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The text that `Display` prints.
    pub fn message(&self) -> &str {
        &self.message
    }
}

pub(crate) fn exhausted() -> Error {
    Error::new(ErrorKind::OutOfMemory, "not enough memory for this problem")
}

/// Messages and reference counts are small allocations that abort if they fail. This fails unless there
/// is room for them. Call it before making any, and again if more has been allocated since.
#[inline(never)]
pub(crate) fn headroom() -> Result<()> {
    /// musl keeps a freed block of less than 128 KB for others of its size, so that would show nothing.
    const HEADROOM: usize = if cfg!(target_env = "musl") { 128 * 1024 } else { 32 * 1024 };
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(HEADROOM).map_err(|_| exhausted())?;
    std::hint::black_box(room);
    Ok(())
}

/// Returns an `InvalidArgument` error with the formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::error::headroom()?;
            return Err($crate::error::invalid(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

pub(crate) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// A number in a message: twelve significant digits, so that 10 × 0.15 reads 1.5.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value: f64 = format!("{:.11e}", self.0).parse().unwrap_or(self.0);
        if value == 0.0 || (1e-5..1e12).contains(&value.abs()) {
            write!(out, "{value}")
        } else {
            write!(out, "{value:e}")
        }
    }
}

/// Looks `name` up in `choices`. The error lists what `what` can be.
pub(crate) fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(known, _)| *known == name);
    found.map(|&(_, value)| value).ok_or_else(|| {
        let known: Vec<&str> = choices.iter().map(|&(known, _)| known).collect();
        let known = known.join(", ");
        invalid(format!("unknown {what} \"{name}\"; choose from {known}"))
    })
}
