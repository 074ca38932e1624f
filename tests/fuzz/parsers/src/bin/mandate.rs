//! A mandate over the demo's assets, from its bytes to the library's setters.
#![no_main]

use tabufolio::Problem;
use tabufolio_fuzz_parsers::failure::Exit;
use tabufolio_fuzz_parsers::read::{mandate, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sector = |name: &'static str| (1..=8).map(move |number| format!("{name}{number}"));
    let mut names: Vec<String> =
        ["TECH", "BANK", "OIL", "DRUG", "UTIL"].into_iter().flat_map(sector).collect();
    names.extend(["7203", "a.b"].map(String::from));
    let (mut problem, mut warnings) = (Problem::new(names.len()).unwrap(), Vec::new());
    let Ok(text) = text::decode(bytes.to_vec(), None, &mut warnings) else { return };
    match mandate::apply(&text, Default::default(), &names, &mut problem, &mut warnings) {
        Ok(stated) => {
            assert!(stated.holdings.is_none_or(|weights| weights.len() == names.len()));
            assert!(stated.budget.is_none_or(|budget| budget.min <= budget.max));
        }
        Err(failure) => assert_eq!(failure.exit, Exit::BadInput),
    }
});
