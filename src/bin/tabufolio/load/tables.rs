//! The tables with a row for each asset: `--assets`, `--benchmark` and `--holdings`.

use super::files::{about, with_table};
use super::market::Market;
use crate::failure::{Result, refuse};
use crate::flags::Common;
use crate::read::headings::SHARES;
use crate::read::names::Index;
use crate::read::per_asset::AssetTable;
use crate::read::per_asset::weights::{self, Amounts, BENCHMARK, HOLDING, Role};
use crate::read::{self, Sheet};
use crate::write::note;
use std::path::Path;

pub struct Files {
    pub terms: Vec<AssetTable>,
    pub benchmark: Option<AssetTable>,
    pub holdings: Option<AssetTable>,
}

/// What those files, and `--index`, give as weights.
pub struct Weights {
    pub benchmark: Option<Vec<f64>>,
    /// `None` too if the holdings are shares in an account.
    pub holdings: Option<Vec<f64>>,
    pub index: Option<usize>,
}

impl Files {
    pub fn read(flags: &Common, names: &[String]) -> Result<Self> {
        let read = |path: &Path, name: &Option<String>, flag: &str| {
            with_table(path, |file, warnings| {
                let sheet = Sheet { name: name.as_deref(), flag };
                read::asset_table(file, &flags.hints, sheet, names, warnings)
            })
        };
        let (tables, account) = (&flags.tables, &flags.account);
        let terms =
            tables.assets.iter().map(|path| read(path, &tables.assets_sheet, "--assets-sheet"));
        let benchmark = tables
            .benchmark
            .as_ref()
            .map(|it| read(it, &tables.benchmark_sheet, "--benchmark-sheet"));
        let holdings = account
            .holdings
            .as_ref()
            .map(|it| read(it, &account.holdings_sheet, "--holdings-sheet"));
        let terms = terms.collect::<Result<Vec<_>>>()?;
        let files =
            Self { terms, benchmark: benchmark.transpose()?, holdings: holdings.transpose()? };
        for table in files.terms.iter().chain(&files.benchmark) {
            if table.matched() == 0 {
                let first = read::quoted(&names[0]);
                refuse!(
                    "{}: no column has the names of the market's assets, such as {first}",
                    table.name
                );
            }
        }
        if let Some(AssetTable { name, .. }) = files.holdings.as_ref().filter(|it| it.is_empty()) {
            refuse!("{name}: found no holdings; to start from cash alone, leave out --holdings");
        }
        for table in &files.terms {
            note(format_args!(
                "read {}: rows for {} of {} assets",
                table.name,
                table.matched(),
                names.len()
            ));
        }
        Ok(files)
    }

    pub fn weights(&self, flags: &Common, market: &Market) -> Result<Weights> {
        let find =
            |name: &String| Index::new(&market.names).find(name).map_err(|it| it.at("--index"));
        let index = flags.tables.index.as_ref().map(find).transpose()?;
        let whole =
            |index: usize| (0..market.names.len()).map(|it| f64::from(it == index)).collect();
        let benchmark = match &self.benchmark {
            Some(table) => Some(own_weights(table, Role::Benchmark, market)?),
            None if index.is_some() => index.map(whole),
            None => self.column(BENCHMARK, Role::Benchmark, market)?,
        };
        let holdings = match &self.holdings {
            Some(table) if flags.account.has_money() || has_shares(table, market)? => None,
            Some(table) => Some(own_weights(table, Role::Holdings, market)?),
            None => self.column(HOLDING, Role::Holdings, market)?,
        };
        Ok(Weights { benchmark, holdings, index })
    }

    /// The weights in a column of `--assets`.
    fn column(&self, headings: &[&str], role: Role, market: &Market) -> Result<Option<Vec<f64>>> {
        for table in &self.terms {
            if let Some(column) = about(Some(&table.name), |_| table.numeric_column(headings))? {
                return read_weights(table, Amounts::Weights(column), role, market).map(Some);
            }
        }
        Ok(None)
    }

    /// Warns of the columns of numbers that were meant to be read, and were not.
    pub fn warn_of_unread(&self, has_account: bool) -> Result<()> {
        for table in self.terms.iter().chain(self.holdings.iter().filter(|_| has_account)) {
            about(Some(&table.name), |warnings| {
                read::warn_of(
                    warnings,
                    table.unread().map(|it| format!("{it} is left out")),
                    "columns",
                );
                Ok(())
            })?;
        }
        Ok(())
    }
}

/// Whether the holdings make an account. With no history of prices, weights or values come first.
fn has_shares(table: &AssetTable, market: &Market) -> Result<bool> {
    about(Some(&table.name), |_| {
        let amounts = Amounts::find(table, Role::Holdings)?;
        let is_weighed = matches!(amounts, Some(Amounts::Weights(_) | Amounts::Values(_)));
        let is_priced = market.last_prices.is_some() || table.matched() == market.names.len();
        Ok(table.column(SHARES)?.is_some() && (is_priced || !is_weighed))
    })
}

fn own_weights(table: &AssetTable, role: Role, market: &Market) -> Result<Vec<f64>> {
    let Some(amounts) = about(Some(&table.name), |_| Amounts::find(table, role))? else {
        refuse!(
            "{}: found no column headed \"shares\", \"weight\" or \"market value\"",
            table.name
        );
    };
    if table.matched() == 0 {
        refuse!("{}: none of the holdings is an asset of the market", table.name);
    }
    read_weights(table, amounts, role, market)
}

fn read_weights(
    table: &AssetTable,
    amounts: Amounts,
    role: Role,
    market: &Market,
) -> Result<Vec<f64>> {
    about(Some(&table.name), |warnings| {
        let prices = market.last_prices.as_deref();
        let all = weights::read(table, amounts, role, &market.names, prices, warnings)?;
        let what = if role == Role::Benchmark { "a benchmark" } else { "holdings" };
        let count = all.iter().filter(|&&weight| weight != 0.0).count();
        note(format_args!(
            "read {}: {what} of {count} assets, from {}",
            table.name,
            amounts.describe(table)
        ));
        Ok(all)
    })
}
