//! The progress callback.

use super::boundary::call;
use super::floating_point::HostState;
use super::handle::{tbf_problem, with_handle};
use super::library::tbf_status;
use super::pointers::{Out, reference, text};
use crate::Progress;
use crate::error::choose;
use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

/// The state of a running solve. It is valid only within the callback that receives it.
pub struct tbf_progress(Progress);

/// Returns 0 to go on, and anything else to stop the solve. It must return: it may not throw or
/// longjmp. Calls on the same problem from within it give TBF_BUSY.
pub type tbf_progress_callback =
    Option<unsafe extern "C" fn(progress: *const tbf_progress, user_data: *mut c_void) -> i32>;

#[derive(Clone, Copy)]
pub struct Listener {
    callback: unsafe extern "C" fn(*const tbf_progress, *mut c_void) -> i32,
    user_data: *mut c_void,
}

impl Listener {
    pub unsafe fn tell(self, progress: &Progress, host: &HostState) -> ControlFlow<()> {
        let progress = tbf_progress(*progress);
        match host.lend(|| (self.callback)(&progress, self.user_data)) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}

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
