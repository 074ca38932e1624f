//! The host's progress callback, as a problem keeps it.

use super::floating_point::HostState;
use crate::Progress;
use std::ffi::c_void;
use std::ops::ControlFlow;

/// The state of a running solve. It is valid only within the callback that receives it.
pub struct tbf_progress(pub(super) Progress);

/// Returns 0 to go on, and anything else to stop the solve. It must return: it may not throw or
/// longjmp. Calls on the same problem from within it give TBF_BUSY.
pub type tbf_progress_callback =
    Option<unsafe extern "C" fn(progress: *const tbf_progress, user_data: *mut c_void) -> i32>;

#[derive(Clone, Copy)]
pub struct Listener {
    pub callback: unsafe extern "C" fn(*const tbf_progress, *mut c_void) -> i32,
    pub user_data: *mut c_void,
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
