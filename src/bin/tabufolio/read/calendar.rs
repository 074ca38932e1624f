//! One calendar for assets that each have their own dates.

use super::chronology::{AMBIGUOUS, unreadable};
use super::date::{Moment, ORDERS, Order, Stamp};
use super::shape::Block;
use super::{number, quoted};
use crate::failure::{Failure, Result, refuse};

/// Rows of a block, in which no date should occur twice.
pub struct Dated<'a> {
    /// Which file it is from, and what goes before a place in that.
    pub file: usize,
    pub prefix: &'a str,
    pub block: &'a Block<'a>,
    pub rows: Vec<usize>,
}

#[derive(PartialEq)]
pub struct Calendar {
    pub length: usize,
    /// For each list, the period of each of its rows.
    pub periods: Vec<Vec<usize>>,
}

/// The times of one file's lists, with its dates read in one of these orders.
struct Reading {
    orders: Vec<Order>,
    times: Vec<Vec<Moment>>,
}

/// Every date that any list has. Each file has one order of day, month and year. Where its dates fit
/// several, they must give the same calendar, unless another file shows which order is meant.
pub fn shared(lists: &[&Dated<'_>], order: Option<Order>) -> Result<Calendar> {
    let allowed: Vec<Order> =
        ORDERS.into_iter().filter(|&it| order.is_none_or(|o| o == it)).collect();
    let files: Vec<&[&Dated<'_>]> = lists.chunk_by(|a, b| a.file == b.file).collect();
    let all = files.iter().map(|file| readings(file, &allowed)).collect::<Result<Vec<_>>>()?;
    let fitting =
        |own: &[Reading], order: Order| own.iter().position(|it| it.orders.contains(&order));
    let mut tried = allowed.clone();
    tried.retain(|&order| all.iter().all(|own| fitting(own, order).is_some()));
    let choices = if tried.is_empty() { allowed } else { tried }.into_iter().map(|order| {
        all.iter().map(|own| fitting(own, order).unwrap_or(0)).collect::<Vec<usize>>()
    });
    let mut choices: Vec<Vec<usize>> = choices.collect();
    choices.dedup();
    let calendar = |choice: &[usize]| {
        let times = all.iter().zip(choice).flat_map(|(own, &at)| &own[at].times);
        align(&times.map(Vec::as_slice).collect::<Vec<_>>())
    };
    let first = calendar(&choices[0]);
    let Some(other) = choices[1..].iter().find(|choice| calendar(choice) != first) else {
        return Ok(first);
    };
    let file = (0..files.len()).find(|&file| other[file] != choices[0][file]).unwrap_or(0);
    let [a, b] = [&choices[0], other].map(|choice| &all[file][choice[file]].times);
    let mut doubts = files[file].iter().zip(a.iter().zip(b)).filter_map(|(list, (a, b))| {
        let at = a.iter().zip(b).position(|(a, b)| a != b)?;
        let cause = format!("{} {AMBIGUOUS}", quoted(list.date(at)));
        Some(Failure::bad_input(cause).at(list.place(at)))
    });
    doubts.next().map_or(Ok(first), Err)
}

impl Dated<'_> {
    fn date(&self, at: usize) -> &str {
        self.block.dates[self.rows[at]]
    }

    fn place(&self, at: usize) -> String {
        let table = &self.block.table;
        let place = table.rows[self.rows[at]].place(table.columns.label.unwrap_or(0));
        format!("{}{place}", self.prefix)
    }
}

/// The distinct ways to read all of a file's dates. There is at least one.
fn readings(file: &[&Dated<'_>], orders: &[Order]) -> Result<Vec<Reading>> {
    let mut all: Vec<Reading> =
        orders.iter().map(|&order| Reading { orders: vec![order], times: Vec::new() }).collect();
    for list in file {
        let table = &list.block.table;
        if table.columns.label.is_none() || table.rows.len() > 1 && table.has_row_numbers() {
            refuse!("{}the table has no dates to join it by", list.prefix);
        }
        all.iter_mut().for_each(|reading| reading.times.push(Vec::with_capacity(list.rows.len())));
        for at in 0..list.rows.len() {
            let number = number::parse(list.date(at), table.mark);
            let numeric = number.and_then(|number| Moment::of_number(number.value));
            let stamp = numeric.is_none().then(|| Stamp::parse(list.date(at))).flatten();
            all.retain_mut(|reading| {
                let moment = numeric.or_else(|| stamp?.moment(reading.orders[0]));
                moment.zip(reading.times.last_mut()).map(|(it, times)| times.push(it)).is_some()
            });
            if all.is_empty() {
                return Err(unreadable(list.date(at)).at(list.place(at)));
            }
        }
    }
    let is_steady = |times: &Vec<Moment>| {
        times.is_sorted_by_key(|it| it.instant) || times.is_sorted_by_key(|it| -it.instant)
    };
    if all.iter().any(|reading| reading.times.iter().all(is_steady)) {
        all.retain(|reading| reading.times.iter().all(is_steady));
    }
    all.dedup_by(|later, earlier| {
        let is_same = later.times == earlier.times;
        earlier.orders.extend(later.orders.iter().filter(|_| is_same));
        is_same
    });
    Ok(all)
}

/// Daily closes in different time zones, or at different hours, are joined by their day.
fn align(lists: &[&[Moment]]) -> Calendar {
    let distinct = |mut keys: Vec<f64>| {
        keys.sort_unstable_by(f64::total_cmp);
        keys.dedup();
        keys
    };
    let count =
        |list: &[Moment], key: fn(&Moment) -> f64| distinct(list.iter().map(key).collect()).len();
    let is_daily =
        lists.iter().all(|list| count(list, |it| it.day) == count(list, |it| it.instant));
    let key = |moment: &Moment| if is_daily { moment.day } else { moment.instant };
    let keys = distinct(lists.iter().copied().flatten().map(key).collect());
    let period = |moment: &Moment| keys.partition_point(|&it| it < key(moment));
    let periods = lists.iter().map(|list| list.iter().map(period).collect()).collect();
    Calendar { length: keys.len(), periods }
}
