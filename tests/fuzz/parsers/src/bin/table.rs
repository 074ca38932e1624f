//! One text file or several, read as a history of any shape, a covariance or means. The last two
//! bytes choose the flags.
#![no_main]

use tabufolio_fuzz_parsers::read::date::Order;
use tabufolio_fuzz_parsers::read::hints::{Hints, Kind, Separator};
use tabufolio_fuzz_parsers::read::number::Mark;
use tabufolio_fuzz_parsers::{FILE_END, accepted, check_market, check_names, read};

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
        18 => hints.field = Some(["open", "none", "volume", "B"][number % 4].into()),
        19 => hints.table = Some(number.to_string()),
        20 => hints.table = Some("equal".into()),
        _ => {}
    }
    hints
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [bytes @ .., flags, more] = input else { return };
    let hints = hints(*flags, *more);
    if more & 0x80 == 0 {
        return check_market(bytes.split(|&byte| byte == FILE_END), &hints);
    }
    let mut names = (more & 0x40 != 0).then(|| ["A", "B", "C"].map(String::from).to_vec());
    if let Some(means) =
        accepted(read::means(bytes.to_vec(), &hints, &mut names, 3, &mut Vec::new()))
    {
        assert!(means.len() == 3 && means.iter().all(|mean| mean.is_finite()));
        check_names(names, 3);
    }
});
