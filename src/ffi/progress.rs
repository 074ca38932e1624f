//! Setting the progress callback, and reading what it is told.

use super::boundary::call;
use super::handle::{tbf_problem, with_handle};
use super::library::tbf_status;
use super::listener::{Listener, tbf_progress, tbf_progress_callback};
use super::pointers::{Out, reference, text};
use crate::error::choose;
use std::ffi::{c_char, c_void};

/// Sets the callback for later solves; NULL removes it. It is called with `user_data`, on the
/// solve's calling thread only: at the start, as points finish, and about every 20 ms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_progress_callback(
    p: *mut tbf_problem,
    callback: tbf_progress_callback,
    user_data: *mut c_void,
) -> tbf_status {
    with_handle(p, |inner, _| {
        inner.listener = callback.map(|callback| Listener { callback, user_data });
        Ok(())
    })
}

/// Gives a figure by name: "fraction" of the work done, seconds "elapsed", or the "objective",
/// "bound" and "gap" at the point that the exact method is proving, which are otherwise NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_progress_value(
    progress: *const tbf_progress,
    name: *const c_char,
    out: *mut f64,
) -> tbf_status {
    call(|| {
        let now = &reference(progress, "progress")?.0;
        let values = [
            ("fraction", now.fraction),
            ("elapsed", now.elapsed),
            ("objective", now.objective),
            ("bound", now.bound),
            ("gap", now.gap),
        ];
        Out::new(out, "out")?.set(choose("value", text(name, "name")?, &values)?)
    })
}
