//! The problem handle, and the lock that admits one call at a time.

use super::boundary::{Failure, Fallible, guarded};
use super::floating_point::HostState;
use super::library::{TBF_OK, tbf_status};
use super::listener::Listener;
use super::pointers::{into_handle, reference, terminated};
use crate::Problem;
use std::borrow::Cow;
use std::cell::UnsafeCell;
use std::ffi::c_char;
use std::sync::atomic::{AtomicU8, Ordering};

const IDLE: u8 = 0;
const BUSY: u8 = 1;
/// Freed during a call, which then does the freeing as it returns.
const DOOMED: u8 = 2;

/// A market, its constraints and the solver's options.
pub struct tbf_problem {
    state: AtomicU8,
    inner: UnsafeCell<Inner>,
}

pub struct Inner {
    pub problem: Problem,
    pub listener: Option<Listener>,
    /// The last failure's text and a NUL.
    error: Cow<'static, [u8]>,
}

/// Sole access to a handle's contents.
struct Lock(*const tbf_problem);

impl Lock {
    unsafe fn take(p: *const tbf_problem) -> Fallible<Self> {
        let state = &reference(p, "p")?.state;
        match state.compare_exchange(IDLE, BUSY, Ordering::Acquire, Ordering::Relaxed) {
            Ok(_) => Ok(Self(p)),
            Err(_) => Err(Failure::Busy),
        }
    }

    fn inner(&mut self) -> &mut Inner {
        // SAFETY: the handle is live and ours alone until the lock is dropped.
        unsafe { &mut *(*self.0).inner.get() }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // SAFETY: while the lock is held, `free` leaves the handle to us.
        unsafe {
            if (*self.0).state.swap(IDLE, Ordering::AcqRel) == DOOMED {
                drop(Box::from_raw(self.0.cast_mut()));
            }
        }
    }
}

pub fn new(problem: Problem) -> Fallible<*mut tbf_problem> {
    let inner = UnsafeCell::new(Inner { problem, listener: None, error: Cow::Borrowed(b"\0") });
    into_handle(tbf_problem { state: AtomicU8::new(IDLE), inner })
}

pub unsafe fn free(p: *mut tbf_problem) {
    if reference(p, "p").is_ok_and(|handle| handle.state.swap(DOOMED, Ordering::AcqRel) == IDLE) {
        drop(Box::from_raw(p));
    }
}

pub unsafe fn error(p: *const tbf_problem) -> *const c_char {
    match Lock::take(p) {
        Ok(mut lock) => lock.inner().error.as_ptr().cast(),
        Err(Failure::Busy) => c"another call is using the problem".as_ptr(),
        Err(_) => c"the problem is NULL".as_ptr(),
    }
}

/// Runs `body` on the locked handle, within the boundary, and keeps the text of a failure.
pub unsafe fn with_handle(
    p: *const tbf_problem,
    body: impl FnOnce(&mut Inner, &HostState) -> Fallible<()>,
) -> tbf_status {
    let mut body = Some(body);
    enter(p, &mut |inner, host| body.take().map_or(Ok(()), |body| body(inner, host)))
}

/// Not generic, so that the library holds one copy of the boundary and not one for each function.
#[inline(never)]
unsafe fn enter(
    p: *const tbf_problem,
    body: &mut dyn FnMut(&mut Inner, &HostState) -> Fallible<()>,
) -> tbf_status {
    let mut lock = match Lock::take(p) {
        Ok(lock) => lock,
        Err(failure) => return failure.status(),
    };
    let inner = lock.inner();
    let Err(failure) = guarded(|host| body(inner, host)) else {
        return TBF_OK;
    };
    let text = match &failure {
        Failure::Null(name) => terminated(&format!("the argument {name} is NULL")),
        Failure::Library(error) => terminated(error.message()),
        Failure::Busy => return failure.status(),
    };
    inner.error = text.map_or(Cow::Borrowed(b"not enough memory for this call\0"), Cow::Owned);
    failure.status()
}

/// [`with_handle`], for the many functions that need only the problem.
pub unsafe fn with_problem(
    p: *const tbf_problem,
    body: impl FnOnce(&mut Problem) -> Fallible<()>,
) -> tbf_status {
    with_handle(p, |inner, _| body(&mut inner.problem))
}
