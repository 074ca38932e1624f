//! The library's orders, one by one.

use crate::failure::Result;
use tabufolio::Orders;

pub const COLUMNS: [&str; 7] = ["asset", "side", "shares", "price", "value", "cost", "cash"];

pub struct Order {
    pub asset: String,
    /// `buy` or `sell`.
    pub side: String,
    pub shares: f64,
    pub price: f64,
    pub value: f64,
    pub cost: f64,
    /// The balance after this order.
    pub cash: f64,
}

pub struct OrderList {
    /// Sales first.
    pub orders: Vec<Order>,
    pub cash_left: f64,
}

impl OrderList {
    pub fn of(orders: &Orders) -> Result<Self> {
        let order = |row: usize| -> tabufolio::Result<Order> {
            let cell = |column: &str| orders.table.cell(row, column);
            let text = |column| cell(column).map(|it| it.text().unwrap_or_default().to_owned());
            let number = |column| cell(column).map(|it| it.number().unwrap_or(f64::NAN));
            Ok(Order {
                asset: text("name")?,
                side: text("side")?,
                shares: number("shares")?,
                price: number("price")?,
                value: number("value")?,
                cost: number("cost")?,
                cash: number("cash")?,
            })
        };
        let all = (0..orders.table.rows().len()).map(order).collect::<tabufolio::Result<_>>()?;
        Ok(Self { orders: all, cash_left: orders.cash_left })
    }
}
