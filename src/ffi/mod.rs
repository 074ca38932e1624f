//! The C ABI: translation only.
//!
//! Every exported function has the one safety contract that heads the header: each pointer is null
//! or valid for its stated length, and each handle is live. Pointers are read in `pointers`, and
//! unwinding stops in `boundary`, so that a function's body holds neither.

#![allow(non_camel_case_types, unsafe_op_in_unsafe_fn)]
#![allow(clippy::missing_safety_doc, clippy::undocumented_unsafe_blocks)]

mod boundary;
mod floating_point;
mod handle;
mod listener;
mod pointers;

mod library;

mod problem;

mod constraints;

mod exposure;

mod trading;

mod progress;

mod solve;

mod result;

mod table;

mod explain;

mod estimate;

mod study;
