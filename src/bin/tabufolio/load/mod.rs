//! From flags and files to a `Problem`, with a word on standard error about what was read.

mod account;
mod estimate;
mod files;
mod market;
mod tables;

pub use files::{shown, with_file};

use crate::demo;
use crate::failure::{Result, refuse};
use crate::flags::Common;
use crate::read::mandate::{self, Limits, Stated, Tables};
use crate::read::text;
use crate::risk::ScenarioRisk;
use crate::write::note;
use account::Account;
use market::Market;
use tables::Files;
use tabufolio::Problem;

/// The largest mandate.
const MAX_MANDATE_BYTES: u64 = 64 << 20;

pub struct Loaded {
    pub problem: Problem,
    pub names: Vec<String>,
    pub has_means: bool,
    /// `None` if the risk is variance.
    pub risk: Option<ScenarioRisk>,
    /// The names of the factors, if the risk is a factor model. The demo's have none.
    pub factors: Option<Vec<String>>,
    pub stated: Stated,
    pub account: Option<Account>,
}

pub fn load(flags: &Common) -> Result<Loaded> {
    if flags.inputs().filter(|path| files::is_stdin(path)).count() > 1 {
        refuse!("only one file can come from standard input");
    }
    // A wrong option is refused before a large file is read.
    estimate::set_options(&mut Problem::new(1)?, &flags.options)?;
    let mut market = if flags.demo { Market::demo(&flags.options)? } else { Market::read(flags)? };
    let files = Files::read(flags, &market.names)?;
    let weights = files.weights(flags, &market)?;
    let others = [&market.loadings, &files.benchmark, &files.holdings];
    let tables = Tables {
        terms: &files.terms,
        others: &others.into_iter().flatten().collect::<Vec<_>>(),
        benchmark: weights.benchmark.as_deref(),
        holdings: weights.holdings.as_deref(),
        index: weights.index,
    };
    let stated = constrain(flags, &market.names, tables, &mut market.problem)?;
    let has_account =
        flags.account.has_money() || files.holdings.is_some() && weights.holdings.is_none();
    let account =
        has_account.then(|| account::open(flags, &files, &stated, &mut market)).transpose()?;
    files.warn_of_unread(has_account)?;
    let Market { problem, names, has_means, factors, .. } = market;
    let risk = ScenarioRisk::of(&flags.options);
    Ok(Loaded { problem, names, has_means, risk, factors, stated, account })
}

/// Sets the constraints of the flags, the tables and the mandate.
fn constrain(
    flags: &Common,
    names: &[String],
    tables: Tables<'_>,
    problem: &mut Problem,
) -> Result<Stated> {
    let mut limits = flags.constraints.limits();
    if let Some(path) = &flags.constraints.mandate {
        return with_file(path, MAX_MANDATE_BYTES, |bytes, warnings| {
            let text = text::decode(bytes, flags.hints.encoding, warnings)?;
            if text.trim().is_empty() {
                refuse!("the file is empty");
            }
            mandate::apply(&text, limits, names, tables, problem, warnings)
        });
    }
    if flags.demo && limits == Limits::default() && tables.terms.is_empty() {
        note(format_args!("demo: no constraint is given, so {}", demo::LIMITS_AS_FLAGS));
        limits = demo::limits();
    }
    files::about(None, |warnings| mandate::apply("", limits, names, tables, problem, warnings))
}
