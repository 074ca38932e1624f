//! A whole table, read as a history, a covariance, means or holdings. The last two bytes choose the
//! flags.
#![no_main]

use tabufolio_fuzz_parsers::read::date::Order;
use tabufolio_fuzz_parsers::read::hints::{Hints, Kind, Separator};
use tabufolio_fuzz_parsers::read::number::Mark;
use tabufolio_fuzz_parsers::read::{self, Data, names};

fn hints(flags: u8, more: u8) -> Hints {
    let kinds = [None, Some(Kind::Prices), Some(Kind::Returns), Some(Kind::Covariance)];
    let mut hints = Hints { kind: kinds[usize::from(flags % 4)], ..Hints::default() };
    let number = usize::from(more % 8);
    match flags / 4 {
        8 => hints.percent = true,
        9 => hints.newest_first = true,
        10 => hints.header_row = Some(number),
        11 => hints.date_column = Some(number),
        12 => hints.date_order = Some(Order::Mdy),
        13 => hints.decimal = Some(Mark::Comma),
        14 => hints.separator = Some(Separator::Space),
        15 => hints.ignore_column = vec!["B".into()],
        16 => hints.ignore_column = vec![number.to_string()],
        17 => hints.encoding = Some(encoding_rs::SHIFT_JIS),
        _ => {}
    }
    hints
}

fn check_names(names: Option<Vec<String>>, assets: usize) {
    if let Some(names) = names {
        assert_eq!(names.len(), assets);
        assert!(names.iter().all(|name| !name.is_empty() && !name.contains(char::is_control)));
        assert_eq!(names::duplicate(names.iter().map(String::as_str)), None);
    }
}

fn check_holdings(bytes: &[u8], hints: &Hints) {
    let names = ["A", "B", "7203"].map(String::from);
    match read::holdings(bytes.to_vec(), hints, None, &names, &mut Vec::new()) {
        Ok(holdings) => {
            assert_eq!(holdings.len(), names.len());
            for holding in holdings {
                assert!(holding.shares.is_finite());
                assert!(holding.price.is_none_or(|price| price.is_finite() && price > 0.0));
                assert!(holding.lot_size.is_none_or(|size| size.is_finite() && size >= 0.0));
            }
        }
        Err(failure) => assert!(!failure.message.contains(char::is_control)),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [bytes @ .., flags, more] = input else { return };
    let (hints, mut warnings) = (hints(*flags, *more), Vec::new());
    if more & 0xc0 == 0x40 {
        check_holdings(bytes, &hints);
    }
    if more & 0x80 != 0 {
        let mut names = (more & 0x40 != 0).then(|| ["A", "B", "C"].map(String::from).to_vec());
        if let Ok(means) = read::means(bytes.to_vec(), &hints, &mut names, 3, &mut warnings) {
            assert!(means.len() == 3 && means.iter().all(|mean| mean.is_finite()));
            check_names(names, 3);
        }
        return;
    }
    match read::data(bytes.to_vec(), &hints, &mut warnings) {
        Ok(Data::History(history)) => {
            assert!(history.periods() >= 2 && history.values.len() % history.assets == 0);
            let valid = |value: f64| if history.prices { value > 0.0 } else { value >= -1.0 };
            assert!(history.values.iter().all(|&v| v.is_nan() || (v.is_finite() && valid(v))));
            assert_eq!(history.gap.is_some(), history.values.iter().any(|value| value.is_nan()));
            check_names(history.names, history.assets);
        }
        Ok(Data::Covariance { names, matrix }) => {
            let assets = matrix.len().isqrt();
            assert!(
                matrix.len() == assets * assets && matrix.iter().all(|entry| entry.is_finite())
            );
            check_names(names, assets);
        }
        Ok(Data::OrLibrary(_)) => {}
        Err(failure) => assert!(!failure.message.contains(char::is_control)),
    }
});
