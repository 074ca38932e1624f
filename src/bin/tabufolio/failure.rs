//! Why the command failed, and the exit code that says so.

use std::fmt;
use tabufolio::ErrorKind;

pub type Result<T> = std::result::Result<T, Failure>;

/// The exit codes. `docs/command.md` lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// The output cannot be written, memory ran out, or the solver has a fault.
    Fault = 1,
    /// The same code that clap gives to a wrong flag.
    BadInput = 2,
    Infeasible = 3,
    NotFound = 4,
    /// What a shell reports for SIGINT.
    Interrupted = 130,
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self { exit: Exit::BadInput, message: message.into() }
    }

    pub fn fault(message: impl Into<String>) -> Self {
        Self { exit: Exit::Fault, message: message.into() }
    }

    /// Puts a place, such as a file or a line, before the message.
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl From<tabufolio::Error> for Failure {
    fn from(error: tabufolio::Error) -> Self {
        let exit = match error.kind() {
            ErrorKind::InvalidArgument => Exit::BadInput,
            ErrorKind::Infeasible => Exit::Infeasible,
            ErrorKind::NoSolution => Exit::NotFound,
            _ => Exit::Fault,
        };
        Self { exit, message: error.to_string() }
    }
}

/// Returns a failure for bad input, with the formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::failure::Failure::bad_input(format!($($message)+)))
    };
}
pub(crate) use refuse;
