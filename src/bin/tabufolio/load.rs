//! From flags and files to a `Problem`, with a word on standard error about what was read.

use crate::account::{self, Account};
use crate::demo;
use crate::failure::{Failure, Result, refuse};
use crate::flags::{Common, ESTIMATION, Options};
use crate::read::hints::Kind;
use crate::read::history::History;
use crate::read::mandate::{self, Limits, Stated};
use crate::read::{self, Data, MAX_BYTES};
use crate::write::{note, warn};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use tabufolio::{OptionValue, Problem};

/// The largest mandate.
const MAX_MANDATE_BYTES: u64 = 64 << 20;

pub struct Loaded {
    pub problem: Problem,
    pub names: Vec<String>,
    pub stated: Stated,
    pub account: Option<Account>,
}

/// The assets, before any constraint is set.
struct Market {
    problem: Problem,
    names: Vec<String>,
    /// The newest row of a history of prices.
    last_prices: Option<Vec<f64>>,
}

pub fn load(flags: &Common) -> Result<Loaded> {
    if flags.inputs().filter(|path| is_stdin(path)).count() > 1 {
        refuse!("only one file can come from standard input");
    }
    // A wrong option is refused before a large file is read.
    set_options(&mut Problem::new(1)?, &flags.options)?;
    let Market { mut problem, names, last_prices } = match &flags.file {
        Some(path) => market(path, flags)?,
        None => demo_market(&flags.options)?,
    };
    let stated = constrain(flags, &names, &mut problem)?;
    let open = || account::open(flags, &names, last_prices.as_deref(), &stated, &mut problem);
    let account = flags.account.is_given().then(open).transpose()?;
    Ok(Loaded { problem, names, stated, account })
}

/// Sets the constraints of the flags and of the mandate.
fn constrain(flags: &Common, names: &[String], problem: &mut Problem) -> Result<Stated> {
    let mut limits = flags.constraints.limits();
    if let Some(path) = &flags.constraints.mandate {
        return with_file(path, MAX_MANDATE_BYTES, |bytes, warnings| {
            let text = read::text::decode(bytes, flags.hints.encoding, warnings)?;
            if text.trim().is_empty() {
                refuse!("the file is empty");
            }
            mandate::apply(&text, limits, names, problem, warnings)
        });
    }
    if flags.demo && limits == Limits::default() {
        note(format_args!("demo: no constraint is given, so {}", demo::LIMITS_AS_FLAGS));
        limits = demo::limits();
    }
    let mut warnings = Vec::new();
    let stated = mandate::apply("", limits, names, problem, &mut warnings);
    warnings.iter().for_each(warn);
    stated
}

fn demo_market(options: &Options) -> Result<Market> {
    refuse_estimation(options, "the demo")?;
    let names = demo::names();
    let mut problem = named(&names, options)?;
    demo::set_market(&mut problem)?;
    note(format_args!("demo: a synthetic market of {} assets, in annual terms", names.len()));
    Ok(Market { problem, names, last_prices: None })
}

fn market(path: &Path, flags: &Common) -> Result<Market> {
    let mut hints = flags.hints.clone();
    match (hints.kind, &flags.means) {
        (None, Some(_)) => hints.kind = Some(Kind::Covariance),
        (Some(Kind::Covariance), None) => refuse!("a covariance needs its means; give --means"),
        _ => {}
    }
    let mut data = with_file(path, MAX_BYTES, |bytes, warnings| {
        read::data(bytes, &hints, warnings).inspect(|data| {
            note(format_args!("read {}: {}", shown(path), summary(data)));
        })
    })?;
    let (mut names, assets) = match &mut data {
        Data::OrLibrary(market) => (Some(market.names.clone()), market.mean.len()),
        Data::History(history) => (history.names.take(), history.assets),
        Data::Covariance { names, matrix } => (names.take(), matrix.len().isqrt()),
    };
    let means = flags.means.as_deref().map(|path| {
        with_file(path, MAX_BYTES, |bytes, warnings| {
            let means = read::means(bytes, &hints, &mut names, assets, warnings)?;
            note(format_args!("read {}: {assets} means", shown(path)));
            Ok(means)
        })
    });
    let means = means.transpose()?;
    let names = names.unwrap_or_else(|| read::numbered(assets));
    let build = || {
        let mut problem = named(&names, &flags.options)?;
        match &data {
            Data::History(history) => estimate(&mut problem, history, &flags.options)?,
            Data::Covariance { matrix, .. } => set_covariance(&mut problem, matrix, flags)?,
            Data::OrLibrary(market) => {
                problem.set_returns(&market.mean)?;
                set_covariance(&mut problem, &market.covariance, flags)?;
            }
        }
        Ok(problem)
    };
    let mut problem = build().map_err(|failure: Failure| failure.at(shown(path)))?;
    if let Some(means) = means {
        problem.set_returns(&means)?;
    }
    let last_prices = match &data {
        Data::History(history) => history.last_prices().map(<[f64]>::to_vec),
        _ => None,
    };
    Ok(Market { problem, names, last_prices })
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
    format!("{} {names}, {} periods of {kind}, {dates}", history.assets, history.periods())
}

fn named(names: &[String], options: &Options) -> Result<Problem> {
    let mut problem = Problem::new(names.len())?;
    problem.set_asset_names(names)?;
    set_options(&mut problem, options)?;
    Ok(problem)
}

fn set_options(problem: &mut Problem, options: &Options) -> Result<()> {
    for (name, text) in options.given() {
        let value = (text.parse::<i64>().map(OptionValue::from))
            .or_else(|_| text.parse::<f64>().map(OptionValue::from))
            .or_else(|_| text.parse::<bool>().map(OptionValue::from));
        problem.set_option(name, value.unwrap_or(OptionValue::Text(text)))?;
    }
    if options.get("half_life").is_some() && options.get("estimator") != Some("exponential") {
        refuse!("--half-life needs --estimator exponential");
    }
    Ok(())
}

fn refuse_estimation(options: &Options, market: &str) -> Result<()> {
    match ESTIMATION.into_iter().find(|name| options.get(name).is_some()) {
        Some(name) => {
            refuse!("--{} is for prices or returns, not {market}", name.replace('_', "-"))
        }
        None => Ok(()),
    }
}

fn estimate(problem: &mut Problem, history: &History, options: &Options) -> Result<()> {
    if let (Some(place), None | Some("refuse")) = (&history.gap, options.get("missing")) {
        refuse!("{place}: the value is missing; give --missing drop or --missing pairwise");
    }
    if history.prices {
        problem.estimate_from_prices(&history.values)?;
    } else {
        problem.estimate_from_returns(&history.values)?;
    }
    let periods = problem.estimate_value("periods")?;
    let estimator = options.get("estimator").unwrap_or("sample");
    let unit = match options.get("periods_per_year") {
        Some(count) => format!("per year of {count} periods"),
        None => "per period".into(),
    };
    let mut line = format!("{estimator} estimate from {periods} returns; figures are {unit}");
    for (name, words) in [("shrinkage", "shrinkage"), ("repair", "repair changed the matrix by")] {
        let value = problem.estimate_value(name)?;
        if value > 0.0 {
            line += &format!("; {words} {}", crate::report::brief(value));
        }
    }
    note(line);
    if periods <= history.assets as f64 && estimator != "ledoit-wolf" {
        warn(format_args!(
            "{periods} periods are too few for {} assets: the covariance is singular and \
             understates risk; try --estimator ledoit-wolf",
            history.assets
        ));
    }
    Ok(())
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

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn shown(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

/// Gives `reader` the bytes of a file, and puts the file's name before what it has to say.
pub fn with_file<T>(
    path: &Path,
    limit: u64,
    reader: impl FnOnce(Vec<u8>, &mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let (name, mut warnings) = (shown(path), Vec::new());
    let bytes = bytes(path, limit).map_err(|error| Failure::bad_input(error.to_string()));
    let result = bytes.and_then(|bytes| reader(bytes, &mut warnings));
    warnings.iter().for_each(|warning| warn(format_args!("{name}: {warning}")));
    result.map_err(|failure| failure.at(name))
}

fn bytes(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("larger than the limit of {} MiB", limit >> 20));
    let (source, size): (Box<dyn Read>, u64) = if is_stdin(path) {
        if io::stdin().is_terminal() {
            note("reading from the terminal; end the input with Ctrl-D");
        }
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    if source.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}
