//! The one place where a call enters the library, and where unwinding stops.

use super::floating_point::HostState;
use super::library::*;
use crate::error::headroom;
use crate::{Error, ErrorKind};
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Why a call failed.
pub enum Failure {
    /// The argument of this name is null.
    Null(&'static str),
    Busy,
    Library(Error),
}

pub type Fallible<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl Failure {
    pub fn status(&self) -> tbf_status {
        match self {
            Self::Null(_) => TBF_NULL_POINTER,
            Self::Busy => TBF_BUSY,
            Self::Library(error) => match error.kind() {
                ErrorKind::InvalidArgument => TBF_INVALID_ARGUMENT,
                ErrorKind::Infeasible => TBF_INFEASIBLE,
                ErrorKind::NoSolution => TBF_NO_SOLUTION,
                ErrorKind::OutOfMemory => TBF_OUT_OF_MEMORY,
                ErrorKind::Internal => TBF_INTERNAL_ERROR,
            },
        }
    }
}

/// Runs `body` with floating-point traps off, and turns a panic into a failure.
pub fn guarded<T>(body: impl FnOnce(&HostState) -> Fallible<T>) -> Fallible<T> {
    let (mut body, mut result) = (Some(body), None);
    cross(&mut |host| result = body.take().map(|body| body(host)))?;
    result.unwrap_or_else(|| Err(Error::new(ErrorKind::Internal, "a call was not made").into()))
}

/// Not generic, so that the library holds one copy of it.
#[inline(never)]
fn cross(body: &mut dyn FnMut(&HostState)) -> Fallible<()> {
    headroom()?;
    let host = HostState::enter();
    let _quiet = Quiet::new();
    // The indirect call keeps the compiler from moving arithmetic across the change of state.
    panic::catch_unwind(AssertUnwindSafe(|| std::hint::black_box(body)(&host))).map_err(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let text = formatted.or_else(|| panic.downcast_ref::<&str>().copied());
        Error::new(ErrorKind::Internal, format!("internal error: {}", text.unwrap_or("a panic")))
            .into()
    })
}

/// [`guarded`], for a function that has no handle to keep a message in.
pub fn call(body: impl FnOnce() -> Fallible<()>) -> tbf_status {
    guarded(|_| body()).map_or_else(|failure| failure.status(), |()| TBF_OK)
}

/// While one of these lives, a panic prints nothing.
///
/// Rust reports a panic on standard error unless a process-wide hook says otherwise, so this is
/// the library's only global state. Outside a call, the hook defers to the one it replaced.
struct Quiet;

static CALLS: AtomicUsize = AtomicUsize::new(0);

impl Quiet {
    fn new() -> Self {
        type Hook = Box<dyn Fn(&panic::PanicHookInfo<'_>) + Send + Sync>;
        static REPLACED: OnceLock<Hook> = OnceLock::new();
        if !std::thread::panicking() {
            REPLACED.get_or_init(|| {
                let replaced = panic::take_hook();
                // The closure captures nothing, so nothing is allocated for `dlclose` to leak.
                panic::set_hook(Box::new(|info| {
                    if let (0, Some(replaced)) = (CALLS.load(Relaxed), REPLACED.get()) {
                        replaced(info);
                    }
                }));
                replaced
            });
        }
        CALLS.fetch_add(1, Relaxed);
        Self
    }
}

impl Drop for Quiet {
    fn drop(&mut self) {
        CALLS.fetch_sub(1, Relaxed);
    }
}
