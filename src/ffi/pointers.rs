//! The only code that reads or writes through a caller's pointer.

use super::boundary::{Failure, Fallible};
use crate::error::invalid;
use crate::{Problem, memory};
use std::ffi::{CStr, c_char};

/// No name is as long as this. It bounds the memory of a message that quotes a string.
const MAX_TEXT: usize = 4096;

fn check<T>(pointer: *const T, name: &'static str) -> Fallible<()> {
    if pointer.is_null() {
        Err(Failure::Null(name))
    } else if !pointer.is_aligned() {
        Err(invalid(format!("the pointer {name} is not aligned for its type")).into())
    } else {
        Ok(())
    }
}

pub unsafe fn reference<'a, T>(pointer: *const T, name: &'static str) -> Fallible<&'a T> {
    check(pointer, name)?;
    Ok(&*pointer)
}

/// Borrows an array. Check `len` first: a wrong one must be refused before anything is read.
pub unsafe fn array<'a, T>(pointer: *const T, len: usize, name: &'static str) -> Fallible<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(pointer, name)?;
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(invalid(format!("the length of {name} is {len}, which no array has")).into());
    }
    Ok(std::slice::from_raw_parts(pointer, len))
}

/// Borrows an array with one entry for each asset.
pub unsafe fn per_asset<'a, T>(
    problem: &Problem,
    pointer: *const T,
    len: usize,
    name: &'static str,
) -> Fallible<&'a [T]> {
    check(pointer, name)?;
    problem.check_len(&format!("array {name}"), len)?;
    array(pointer, len, name)
}

pub unsafe fn text<'a>(pointer: *const c_char, name: &'static str) -> Fallible<&'a str> {
    check(pointer, name)?;
    let text = CStr::from_ptr(pointer);
    if text.count_bytes() > MAX_TEXT {
        return Err(invalid(format!("the string {name} is longer than {MAX_TEXT} bytes")).into());
    }
    Ok(text.to_str().map_err(|_| invalid(format!("the string {name} is not valid UTF-8")))?)
}

/// A place for the caller's output, checked before any work is done.
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    pub unsafe fn new(pointer: *mut T, name: &'static str) -> Fallible<Self> {
        check(pointer, name)?;
        Ok(Self(pointer))
    }

    pub fn set(&self, value: T) -> Fallible<()> {
        // SAFETY: `new` checked the pointer, and its caller vouched for the rest.
        unsafe { self.0.write(value) };
        Ok(())
    }

    /// Writes an array, for which the caller must have stated room.
    pub unsafe fn set_all(&self, values: &[T]) -> Fallible<()> {
        self.0.copy_from(values.as_ptr(), values.len());
        Ok(())
    }
}

/// The place for a new handle, which holds NULL unless the call succeeds.
pub unsafe fn handle_out<T>(pointer: *mut *mut T) -> Fallible<Out<*mut T>> {
    let out = Out::new(pointer, "out")?;
    out.set(std::ptr::null_mut())?;
    Ok(out)
}

/// Moves a value to the heap, for `Box::from_raw` to take back. Unlike `Box::new`, it can fail.
pub fn into_handle<T>(value: T) -> Fallible<*mut T> {
    let mut one = memory::with_capacity(1)?;
    one.push(value);
    Ok(Box::into_raw(one.into_boxed_slice()).cast())
}

/// The bytes of `text` and a NUL.
pub fn terminated(text: &str) -> Fallible<Vec<u8>> {
    Ok(memory::collected(text.bytes().chain([0]))?)
}
