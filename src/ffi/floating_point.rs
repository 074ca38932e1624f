//! The host's floating-point state, set aside for the length of a call.
//!
//! The solver computes with infinities and rounds to nearest. A host may trap the first or change
//! the second, and may read the exception flags afterwards.

use std::cell::Cell;

/// Holds the host's control state and flags, and restores them when dropped.
pub struct HostState(Cell<register::State>);

impl HostState {
    pub fn enter() -> Self {
        Self(Cell::new(register::set_aside()))
    }

    /// Runs the host's own code in the host's own state.
    pub fn lend<T>(&self, callback: impl FnOnce() -> T) -> T {
        register::restore(self.0.get());
        let answer = callback();
        self.0.set(register::set_aside());
        answer
    }
}

impl Drop for HostState {
    fn drop(&mut self) {
        register::restore(self.0.get());
    }
}

#[cfg(all(any(target_arch = "x86_64", target_arch = "x86"), target_feature = "sse2"))]
mod register {
    use std::arch::asm;

    /// Rust's arithmetic obeys MXCSR, but some C libraries compute `exp` or `fmod` on the x87 unit.
    #[derive(Clone, Copy)]
    pub struct State {
        mxcsr: u32,
        x87: [u32; 7],
    }

    pub fn set_aside() -> State {
        /// Every exception masked, rounding to nearest, and subnormals kept.
        const MXCSR: u32 = 0x1f80;
        let mut host = State { mxcsr: 0, x87: [0; 7] };
        // SAFETY: the addresses are of live values of the sizes that these instructions take, and
        // the clobbers leave nothing on the x87 stack for `fninit` to discard.
        unsafe {
            asm!(
                "stmxcsr [{}]", "fnstenv [{}]", "ldmxcsr [{}]", "fninit",
                in(reg) &mut host.mxcsr, in(reg) &mut host.x87, in(reg) &MXCSR,
                clobber_abi("C"), options(nostack),
            );
        }
        host
    }

    pub fn restore(host: State) {
        // SAFETY: the state was read by `set_aside`, with the x87 stack as empty as it is here.
        unsafe {
            asm!(
                "ldmxcsr [{}]", "fldenv [{}]", in(reg) &host.mxcsr, in(reg) &host.x87,
                clobber_abi("C"), options(nostack),
            );
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// FPCR and FPSR.
    pub type State = [u64; 2];

    pub fn set_aside() -> State {
        let (control, flags);
        // SAFETY: zero in FPCR is the default: no traps, rounding to nearest, and subnormals kept.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", "msr fpcr, xzr", out(reg) control, out(reg) flags);
        }
        [control, flags]
    }

    pub fn restore([control, flags]: State) {
        // SAFETY: the state was read by `set_aside`.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) flags) };
    }
}

/// Other processors are left in the host's state.
#[cfg(not(any(
    all(any(target_arch = "x86_64", target_arch = "x86"), target_feature = "sse2"),
    target_arch = "aarch64"
)))]
mod register {
    #[derive(Clone, Copy)]
    pub struct State;

    pub fn set_aside() -> State {
        State
    }

    pub fn restore(_: State) {}
}
