//! The host's floating-point state, set aside for the length of a call.
//!
//! The solver computes with infinities and rounds to nearest. A host may trap the first or change
//! the second, and may read the exception flags afterwards.

use std::cell::Cell;

/// Holds the host's control state and flags, and restores them when dropped.
pub struct HostState(Cell<register::State>);

impl HostState {
    pub fn enter() -> Self {
        Self(Cell::new(register::replace(register::DEFAULT)))
    }

    /// Runs the host's own code in the host's own state.
    pub fn lend<T>(&self, callback: impl FnOnce() -> T) -> T {
        register::replace(self.0.get());
        let answer = callback();
        self.0.set(register::replace(register::DEFAULT));
        answer
    }
}

impl Drop for HostState {
    fn drop(&mut self) {
        register::replace(self.0.get());
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    pub type State = u32;
    /// MXCSR with every exception masked, rounding to nearest, and subnormals kept.
    pub(super) const DEFAULT: State = 0x1f80;

    pub fn replace(state: State) -> State {
        let mut old: State = 0;
        // SAFETY: both addresses are of live locals, and `state` is the default or was read here.
        unsafe {
            std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &mut old, in(reg) &state, options(nostack));
        }
        old
    }
}

/// Other processors are left in the host's state.
#[cfg(not(target_arch = "x86_64"))]
mod register {
    pub type State = u32;
    pub(super) const DEFAULT: State = 0;

    pub fn replace(state: State) -> State {
        state
    }
}
