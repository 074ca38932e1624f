//! The command's own readers, compiled as a library so that the targets can call them.

#[path = "../../../../src/bin/tabufolio/failure.rs"]
pub mod failure;
#[path = "../../../../src/bin/tabufolio/read/mod.rs"]
pub mod read;
