//! Answers that come as tables: the explanation of a portfolio, and its orders.

mod constraints;
mod orders;
mod risk;
mod table;

pub use orders::Orders;
pub use table::{Cell, Table};
