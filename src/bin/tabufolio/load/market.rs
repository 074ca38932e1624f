//! The assets, their means and their risk, before any constraint is set.

use super::estimate::{check_scale, estimate, refuse_estimation, refuse_scenarios, set_options};
use super::files::{about, shown, unpacked, with_table};
use crate::demo;
use crate::failure::{Failure, Result, refuse};
use crate::flags::{Common, Options};
use crate::read::hints::{Hints, Kind};
use crate::read::per_asset::{AssetTable, factors};
use crate::read::{self, Data, Sheet};
use crate::write::note;
use std::path::{Path, PathBuf};
use tabufolio::Problem;

pub struct Market {
    pub problem: Problem,
    pub names: Vec<String>,
    /// If not, the problem's means are all 0.
    pub has_means: bool,
    /// The newest row of a history of prices.
    pub last_prices: Option<Vec<f64>>,
    /// The names of the factors, if the risk is a factor model. The demo's have none.
    pub factors: Option<Vec<String>>,
    pub loadings: Option<AssetTable>,
}

impl Market {
    fn new(names: Vec<String>, options: &Options) -> Result<Self> {
        let mut problem = Problem::new(names.len())?;
        problem.set_asset_names(&names)?;
        set_options(&mut problem, options)?;
        Ok(Self {
            problem,
            names,
            has_means: true,
            last_prices: None,
            factors: None,
            loadings: None,
        })
    }

    pub fn demo(options: &Options) -> Result<Self> {
        refuse_estimation(options, "the demo")?;
        let mut market = Self::new(demo::names(), options)?;
        demo::set_market(&mut market.problem)?;
        note(format_args!(
            "demo: a synthetic market of {} assets, in annual terms",
            market.names.len()
        ));
        Ok(Self { factors: Some(Vec::new()), ..market })
    }

    pub fn read(flags: &Common) -> Result<Self> {
        let mut hints = flags.hints.clone();
        if flags.tables.loadings.is_some() {
            refuse_scenarios(&flags.options, "a factor model")?;
        } else if flags.means.is_some() && hints.kind.is_none() {
            let market =
                "a covariance; with --means, a history needs --kind prices or --kind returns";
            refuse_scenarios(&flags.options, market)?;
        }
        if flags.means.is_some() || flags.tables.loadings.is_some() {
            hints.kind.get_or_insert(Kind::Covariance);
        }
        let (data, source) = read_data(&flags.files, &hints)?;
        let (mut market, means) = match &flags.tables.loadings {
            Some(path) => Self::of_factors(data, path, flags, &hints)?,
            None => Self::of_data(data, &source, flags, &hints)?,
        };
        match means {
            Some(means) => market.problem.set_returns(&means)?,
            None if market.problem.returns().is_ok() => {}
            None => {
                market.problem.set_returns(&vec![0.0; market.names.len()])?;
                market.has_means = false;
            }
        }
        Ok(market)
    }

    /// The market, and the means that `--means` gives.
    fn of_data(
        mut data: Data,
        source: &str,
        flags: &Common,
        hints: &Hints,
    ) -> Result<(Self, Option<Vec<f64>>)> {
        let (mut names, assets) = match &mut data {
            Data::OrLibrary(market) => (Some(market.names.clone()), market.mean.len()),
            Data::History(history) => (history.names.take(), history.assets),
            Data::Covariance { names, matrix } => (names.take(), matrix.len().isqrt()),
        };
        let means = read_means(flags, hints, &mut names, assets)?;
        let build = || {
            let mut market =
                Self::new(names.unwrap_or_else(|| read::numbered(assets)), &flags.options)?;
            let problem = &mut market.problem;
            match &data {
                Data::History(history) => {
                    estimate(problem, history, &flags.options)?;
                    means
                        .iter()
                        .try_for_each(|means| check_scale(means, problem, &flags.options))?;
                    market.last_prices = history.last_prices().map(<[f64]>::to_vec);
                }
                Data::Covariance { matrix, .. } => set_covariance(problem, matrix, flags)?,
                Data::OrLibrary(given) => {
                    refuse_scenarios(&flags.options, "an OR-Library file")?;
                    problem.set_returns(&given.mean)?;
                    set_covariance(problem, &given.covariance, flags)?;
                }
            }
            Ok(market)
        };
        Ok((build().map_err(|failure: Failure| failure.at(source))?, means))
    }

    /// The same, where `data` is the covariance of the factors and `path` has the loadings.
    fn of_factors(
        data: Data,
        path: &Path,
        flags: &Common,
        hints: &Hints,
    ) -> Result<(Self, Option<Vec<f64>>)> {
        refuse_estimation(&flags.options, "a factor model")?;
        let Data::Covariance { names: named, matrix } = data else {
            refuse!("with --loadings, FILE is the covariance of the factors");
        };
        let (count, given) = (matrix.len().isqrt(), &flags.tables);
        let sheet = Sheet { name: given.loadings_sheet.as_deref(), flag: "--loadings-sheet" };
        let (names, table) =
            with_table(path, |file, warnings| read::loadings(file, hints, sheet, warnings))?;
        let in_loadings = |failure: Failure| failure.at(shown(path));
        let (factors, loadings) =
            factors::loadings(&table, named.as_deref(), count).map_err(in_loadings)?;
        note(format_args!(
            "read {}: loadings of {} assets on {count} factors",
            shown(path),
            names.len()
        ));
        let specific = match &given.specific_variance {
            Some(path) => with_table(path, |file, warnings| {
                let name = given.specific_variance_sheet.as_deref();
                let sheet = Sheet { name, flag: "--specific-variance-sheet" };
                let table = read::asset_table(file, hints, sheet, &names, warnings)?;
                factors::specific_variances(&table, &names, true)
            })?,
            None => factors::specific_variances(&table, &names, false).map_err(in_loadings)?,
        };
        let means = read_means(flags, hints, &mut Some(names.clone()), names.len())?;
        let mut market = Self::new(names, &flags.options)?;
        market.problem.set_factor_model(count, &loadings, &matrix, &specific)?;
        Ok((Self { factors: Some(factors), loadings: Some(table), ..market }, means))
    }
}

/// What the main files hold, and what to call them.
fn read_data(paths: &[PathBuf], hints: &Hints) -> Result<(Data, String)> {
    let files = unpacked(paths.iter().map(PathBuf::as_path))?;
    let (source, is_one) = match &files[..] {
        [only] => (only.name.clone(), true),
        all => (format!("{} files", all.len()), false),
    };
    let data = about(is_one.then_some(&source), |warnings| {
        read::data(files, hints, warnings)
            .inspect(|it| note(format_args!("read {source}: {}", summary(it))))
    })?;
    Ok((data, source))
}

fn read_means(
    flags: &Common,
    hints: &Hints,
    names: &mut Option<Vec<String>>,
    assets: usize,
) -> Result<Option<Vec<f64>>> {
    let Some(path) = &flags.means else { return Ok(None) };
    let means =
        with_table(path, |file, warnings| read::means(file.bytes, hints, names, assets, warnings))?;
    note(format_args!("read {}: {assets} means", shown(path)));
    Ok(Some(means))
}

fn summary(data: &Data) -> String {
    let history = match data {
        Data::OrLibrary(market) => return format!("{} assets, OR-Library", market.mean.len()),
        Data::Covariance { matrix, .. } => {
            return format!("{} assets, covariance", matrix.len().isqrt());
        }
        Data::History(history) => history,
    };
    let kind = match (history.prices, history.percent) {
        (true, _) => "prices",
        (_, true) => "returns in percent",
        _ => "returns",
    };
    let dates = match (&history.dates, history.reversed) {
        (Some([first, last]), false) => format!("{first} to {last}"),
        (Some([first, last]), true) => format!("{first} to {last} (newest row first)"),
        (None, false) => "no dates (taken as oldest row first)".into(),
        (None, true) => "no dates (taken as newest row first)".into(),
    };
    let names = match history.names.as_deref() {
        Some([first, .., last]) => format!("assets ({first} to {last})"),
        Some([only]) => format!("asset ({only})"),
        _ => "unnamed assets".into(),
    };
    let fields: Vec<String> = history.fields.iter().map(|field| read::quoted(field)).collect();
    let fields =
        if fields.is_empty() { String::new() } else { format!(" from {}", fields.join(" and ")) };
    format!("{} {names}, {} periods of {kind}{fields}, {dates}", history.assets, history.periods())
}

fn set_covariance(problem: &mut Problem, matrix: &[f64], flags: &Common) -> Result<()> {
    refuse_estimation(&flags.options, "a covariance")?;
    if flags.options.repair {
        match problem.set_repaired_covariance(matrix)? {
            0.0 => note("the covariance needed no repair"),
            change => note(format_args!(
                "repair changed the covariance by {} of its Frobenius norm",
                crate::report::brief(change)
            )),
        }
        return Ok(());
    }
    problem.set_covariance(matrix).map_err(|error| {
        let indefinite = error.message().contains("semidefinite");
        let hint = if indefinite { "; --repair gives a valid matrix near it" } else { "" };
        Failure { message: format!("{error}{hint}"), ..error.into() }
    })
}
