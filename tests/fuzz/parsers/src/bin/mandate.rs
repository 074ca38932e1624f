//! A mandate over the demo's assets, from its bytes to the library's setters. A second file is a
//! table with a row for each asset, which is read in every role that one can have.
#![no_main]

use tabufolio::Problem;
use tabufolio_fuzz_parsers::failure::Exit;
use tabufolio_fuzz_parsers::read::hints::Hints;
use tabufolio_fuzz_parsers::read::mandate::{self, Tables};
use tabufolio_fuzz_parsers::read::per_asset::weights::{self, Amounts, Role};
use tabufolio_fuzz_parsers::read::per_asset::{AssetTable, factors, shares};
use tabufolio_fuzz_parsers::read::unpack::File;
use tabufolio_fuzz_parsers::read::{self, Sheet, text};
use tabufolio_fuzz_parsers::{FILE_END, accepted, check_names};

const SHEET: Sheet<'_> = Sheet { name: None, flag: "--sheet" };

fn file(bytes: &[u8]) -> File {
    File { name: "table".into(), bytes: bytes.to_vec() }
}

fn check_shares(table: &AssetTable, names: &[String]) {
    let Some(holdings) = accepted(shares::read(table, names, &mut Vec::new())) else { return };
    assert_eq!(holdings.len(), names.len());
    for holding in holdings {
        assert!(holding.shares.is_finite());
        assert!(holding.price.is_none_or(|price| price.is_finite() && price > 0.0));
        assert!(holding.lot_size.is_none_or(|size| size.is_finite() && size >= 0.0));
    }
}

fn checked_weights(table: &AssetTable, role: Role, names: &[String]) -> Option<Vec<f64>> {
    let (amounts, prices) = (accepted(Amounts::find(table, role))??, vec![12.5; names.len()]);
    let all = accepted(weights::read(table, amounts, role, names, Some(&prices), &mut Vec::new()))?;
    assert!(all.len() == names.len() && all.iter().all(|weight| weight.is_finite()));
    Some(all)
}

fn check_loadings(bytes: &[u8]) -> Option<()> {
    let (names, table) =
        accepted(read::loadings(file(bytes), &Hints::default(), SHEET, &mut Vec::new()))?;
    for named in [Some(&["Market", "Size"].map(String::from)[..]), None] {
        if let Some((_, loadings)) = accepted(factors::loadings(&table, named, 2)) {
            assert!(loadings.len() == 2 * names.len() && loadings.iter().all(|it| it.is_finite()));
        }
    }
    let variances = accepted(factors::specific_variances(&table, &names, true))?;
    assert!(variances.iter().all(|&variance| variance >= 0.0));
    check_names(Some(names), variances.len());
    Some(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let sector = |name: &'static str| (1..=8).map(move |number| format!("{name}{number}"));
    let mut names: Vec<String> =
        ["TECH", "BANK", "OIL", "DRUG", "UTIL"].into_iter().flat_map(sector).collect();
    names.extend(["7203", "a.b"].map(String::from));
    let (mut problem, mut warnings) = (Problem::new(names.len()).unwrap(), Vec::new());

    let mut files = input.splitn(2, |&byte| byte == FILE_END);
    let (bytes, table) = (files.next().unwrap(), files.next());
    table.and_then(check_loadings);
    let read =
        |bytes| read::asset_table(file(bytes), &Hints::default(), SHEET, &names, &mut warnings);
    let table = table.map(read).and_then(accepted);
    table.iter().for_each(|table| check_shares(table, &names));
    let [benchmark, holdings] = [Role::Benchmark, Role::Holdings]
        .map(|role| checked_weights(table.as_ref()?, role, &names));
    let (benchmark, holdings) = (benchmark.as_deref(), holdings.as_deref());
    let tables = Tables { terms: table.as_slice(), benchmark, holdings, ..Tables::default() };

    let Ok(text) = text::decode(bytes.to_vec(), None, &mut warnings) else { return };
    match mandate::apply(&text, Default::default(), &names, tables, &mut problem, &mut warnings) {
        Ok(stated) => {
            assert!(stated.holdings.is_none_or(|weights| weights.len() == names.len()));
            assert!(stated.budget.is_none_or(|budget| budget.min <= budget.max));
        }
        Err(failure) => assert_eq!(failure.exit, Exit::BadInput),
    }
});
