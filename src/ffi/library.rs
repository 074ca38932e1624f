//! Versions and status codes.

use std::ffi::c_char;

/// What a call reports: TBF_OK or the class of its failure.
pub type tbf_status = i32;

/// The call succeeded.
pub const TBF_OK: tbf_status = 0;
/// A pointer that must not be NULL is NULL.
pub const TBF_NULL_POINTER: tbf_status = 1;
/// An input is malformed, missing or past a limit.
pub const TBF_INVALID_ARGUMENT: tbf_status = 2;
/// The constraints are proved to contradict each other.
pub const TBF_INFEASIBLE: tbf_status = 3;
/// The point has no portfolio.
pub const TBF_NO_SOLUTION: tbf_status = 4;
/// An allocation failed.
pub const TBF_OUT_OF_MEMORY: tbf_status = 5;
/// Another call is using the problem.
pub const TBF_BUSY: tbf_status = 6;
/// A fault in the library. The host is unharmed, and the problem can still be freed.
pub const TBF_INTERNAL_ERROR: tbf_status = 7;

/// The version of the ABI that this header describes. Later versions only add to it.
pub const TBF_ABI_VERSION: u32 = 2;

/// The version of the ABI that the library offers. It serves any header whose TBF_ABI_VERSION is
/// no greater.
#[unsafe(no_mangle)]
pub extern "C" fn tbf_abi_version() -> u32 {
    TBF_ABI_VERSION
}

/// The library's version, such as "0.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn tbf_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The name of a status, such as "TBF_BUSY". The string is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn tbf_status_name(status: tbf_status) -> *const c_char {
    let name = match status {
        TBF_OK => c"TBF_OK",
        TBF_NULL_POINTER => c"TBF_NULL_POINTER",
        TBF_INVALID_ARGUMENT => c"TBF_INVALID_ARGUMENT",
        TBF_INFEASIBLE => c"TBF_INFEASIBLE",
        TBF_NO_SOLUTION => c"TBF_NO_SOLUTION",
        TBF_OUT_OF_MEMORY => c"TBF_OUT_OF_MEMORY",
        TBF_BUSY => c"TBF_BUSY",
        TBF_INTERNAL_ERROR => c"TBF_INTERNAL_ERROR",
        _ => c"unknown status",
    };
    name.as_ptr()
}
