//! One cell, read as a number and as a date.
#![no_main]

use tabufolio_fuzz_parsers::read::date::{ORDERS, Stamp};
use tabufolio_fuzz_parsers::read::number::{self, Mark};
use tabufolio_fuzz_parsers::read::text;

libfuzzer_sys::fuzz_target!(|raw: &str| {
    let cell = text::tidy(raw);
    assert!(!cell.contains(char::is_control) && cell.trim() == cell);

    let point = number::parse(&cell, Mark::Point);
    assert!(point.is_none_or(|number| number.value.is_finite() && !number::is_missing(&cell)));
    // The two conventions mirror each other.
    let swap = |c: char| match c {
        '.' => ',',
        ',' => '.',
        other => other,
    };
    assert_eq!(point, number::parse(&cell.chars().map(swap).collect::<String>(), Mark::Comma));

    if let Some(stamp) = Stamp::parse(&cell) {
        let instants: Vec<f64> =
            ORDERS.iter().filter_map(|&order| stamp.moment(order)).map(|it| it.instant).collect();
        let years = |seconds: &f64| 1970.0 + seconds / (365.25 * 86_400.0);
        assert!(
            !instants.is_empty() && instants.iter().all(|t| (1599.0..2401.0).contains(&years(t)))
        );
    }
});
