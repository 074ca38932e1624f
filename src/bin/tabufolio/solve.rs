//! `tabufolio solve` and `tabufolio frontier`.

use crate::failure::{Exit, Failure, Result, refuse};
use crate::flags::{self, Common, Sweep};
use crate::load::{self, Loaded};
use crate::plot::{self, Axes};
use crate::progress::Monitor;
use crate::report::{self, Explanation, Format, OrderList, Report};
use crate::write::{self, note, warn};
use std::path::Path;
use tabufolio::{Goal, Outcome, Point, Problem, Solution, StopReason};

/// The points on the unconstrained frontier of a plot.
const PLOT_POINTS: usize = 200;
/// The same under scenario risk, where each is a linear programme.
const SCENARIO_PLOT_POINTS: usize = 25;
/// That frontier is fully invested, so a plot leaves it out if the budget strays this far from 1.
const COMPARABLE_CASH: f64 = 0.05;

pub fn portfolio(flags: &flags::Solve) -> Result<Exit> {
    let (goal, level) = flags.goal();
    let format = check_outputs(&flags.common, None)?;
    let loaded = load::load(&flags.common)?;
    if goal != Goal::RiskAversion || level != 1.0 {
        check_means(&loaded)?;
    }
    let solution = run(&loaded.problem, goal, &[level], &mut Monitor::start()?)?;
    let mut report = conclude(&loaded, goal, &solution, &flags.common)?;
    let (problem, weights) = (&loaded.problem, solution.points()[0].weights()?);
    if loaded.account.is_some() {
        report.orders = Some(OrderList::of(&problem.orders(&weights)?)?);
    }
    if flags.explain {
        let factors = loaded.factors.as_deref();
        report.explanation = Some(Explanation::of(problem, &weights, goal, level, factors)?);
    }
    if format == Format::Csv {
        note(report.beside_csv());
    }
    deliver(&report.portfolio(format), &flags.common)?;
    Ok(exit(&solution))
}

pub fn frontier(flags: &flags::Frontier) -> Result<Exit> {
    let common = &flags.common;
    let format = check_outputs(common, flags.plot.as_deref())?;
    let mut loaded = load::load(common)?;
    check_means(&loaded)?;
    let goal = if flags.sweep == Sweep::Return { Goal::TargetReturn } else { Goal::RiskAversion };
    let mut monitor = Monitor::start()?;
    let levels = match flags.sweep {
        _ if !flags.levels.is_empty() => flags.levels.clone(),
        Sweep::Lambda => steps(0.0, 1.0, flags.points),
        Sweep::Return => {
            let (greatest, least) = return_range(&mut loaded.problem, common, &mut monitor)?;
            steps(greatest, least, flags.points)
        }
    };
    let solution = run(&loaded.problem, goal, &levels, &mut monitor)?;
    drop(monitor);
    deliver(&conclude(&loaded, goal, &solution, common)?.frontier(format), common)?;
    if let Some(path) = &flags.plot {
        draw(path, &loaded, &solution, common)?;
    }
    Ok(exit(&solution))
}

fn check_means(loaded: &Loaded) -> Result<()> {
    if !loaded.has_means {
        refuse!("without means, only the least risk can be found; give --means");
    }
    Ok(())
}

/// `count` even steps, with both ends exact.
fn steps(first: f64, last: f64, count: u32) -> Vec<f64> {
    let shares = (0..count).map(|step| f64::from(step) / f64::from(count - 1));
    shares.map(|share| (1.0 - share) * first + share * last).collect()
}

/// The returns at the frontier's two ends. The time that they take comes off the limit.
fn return_range(
    problem: &mut Problem,
    flags: &Common,
    monitor: &mut Monitor,
) -> Result<(f64, f64)> {
    let limit = flags.options.number("time_limit").unwrap_or(f64::INFINITY);
    // Most of the time must be left for the sweep itself.
    problem.set_option("time_limit", limit / 4.0)?;
    problem.set_option("search_time", 0)?;
    let ends = run(problem, Goal::RiskAversion, &[0.0, 1.0], monitor)?;
    problem.set_option("time_limit", (limit - monitor.elapsed()).max(0.0))?;
    problem.set_option("search_time", flags.options.number("search_time").unwrap_or(0.0))?;
    let at = |end: usize| {
        let point = &ends.points()[end];
        point.value("return").map_err(|_| no_portfolio(point, &ends))
    };
    Ok((at(0)?, at(1)?))
}

fn run(problem: &Problem, goal: Goal, levels: &[f64], monitor: &mut Monitor) -> Result<Solution> {
    Ok(problem.solve_with_progress(goal, levels, |progress| monitor.report(progress))?)
}

/// Says what the solve has to say. Fails if it found no portfolio at all.
fn conclude<'a>(
    loaded: &'a Loaded,
    goal: Goal,
    solution: &'a Solution,
    flags: &Common,
) -> Result<Report<'a>> {
    solution.warnings().iter().for_each(warn);
    let points = solution.points();
    let empty: Vec<&Point> = points.iter().filter(|point| !report::has_portfolio(point)).collect();
    // "Infeasible" is a proof, so it is the verdict only if it holds for every point.
    let unproved = empty.iter().find(|point| point.outcome() != Outcome::Infeasible);
    match unproved.or(empty.first()) {
        Some(point) if empty.len() == points.len() => return Err(no_portfolio(point, solution)),
        Some(point) => warn(format_args!(
            "{} of {} points have no portfolio; at {}: {}",
            empty.len(),
            points.len(),
            report::brief(point.value("level")?),
            point.message()
        )),
        None => {}
    }
    if solution.stop_reason() != StopReason::Completed {
        let reason = report::stop_name(solution.stop_reason());
        warn(format_args!("stopped early ({reason}); the result is the best so far"));
    }
    Ok(Report { loaded, goal, solution, synthetic: flags.demo, orders: None, explanation: None })
}

fn no_portfolio(point: &Point, solution: &Solution) -> Failure {
    let exit = match (point.outcome(), exit(solution)) {
        (Outcome::Infeasible, _) => Exit::Infeasible,
        (_, Exit::Interrupted) => Exit::Interrupted,
        _ => Exit::NotFound,
    };
    Failure { exit, message: point.message().to_owned() }
}

fn exit(solution: &Solution) -> Exit {
    if solution.stop_reason() == StopReason::Cancelled { Exit::Interrupted } else { Exit::Success }
}

/// Refuses outputs that could not be written, and settles the format.
fn check_outputs(flags: &Common, plot: Option<&Path>) -> Result<Format> {
    if let Some(plot) = plot {
        write::check_target(plot, flags.inputs())?;
        if !has_extension(plot, "svg") {
            return Err(Failure::bad_input("--plot draws SVG; give a name that ends in .svg"));
        }
    }
    let Some(output) = output(flags) else { return Ok(flags.format.unwrap_or(Format::Table)) };
    write::check_target(output, flags.inputs().chain(plot))?;
    match flags.format {
        Some(format) => Ok(format),
        None if has_extension(output, "csv") => Ok(Format::Csv),
        None if has_extension(output, "json") => Ok(Format::Json),
        None if has_extension(output, "xlsx") => {
            Err(Failure::bad_input("the command writes no xlsx; give a name that ends in .csv"))
        }
        None => Ok(Format::Table),
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The file for the result; `None` for standard output.
fn output(flags: &Common) -> Option<&Path> {
    flags.output.as_deref().filter(|path| path.as_os_str() != "-")
}

fn deliver(text: &str, flags: &Common) -> Result<()> {
    output(flags).map_or_else(|| write::stdout(text), |path| write::file(path, text))
}

fn draw(path: &Path, loaded: &Loaded, solution: &Solution, flags: &Common) -> Result<()> {
    // After a stop, the user wants no more waiting.
    let completed = solution.stop_reason() == StopReason::Completed;
    let is_comparable = loaded.stated.budget.is_none_or(|budget| {
        [budget.min, budget.max].iter().all(|end| (end - 1.0).abs() < COMPARABLE_CASH)
    });
    // It would also hold the index itself.
    let is_comparable = is_comparable && flags.tables.index.is_none();
    let points = if loaded.risk.is_some() { SCENARIO_PLOT_POINTS } else { PLOT_POINTS };
    let unconstrained =
        (completed && is_comparable).then(|| loaded.problem.unconstrained_frontier(points));
    let title = match &flags.files[..] {
        [] => "Synthetic market".into(),
        [file] => load::shown(file.file_name().map_or(file, Path::new)),
        files => format!("{} files", files.len()),
    };
    let axes = loaded.risk.map_or_else(Axes::volatility, |risk| {
        Axes::scenario_risk(risk, loaded.stated.has_benchmark)
    });
    let svg =
        plot::svg(&loaded.names, solution, unconstrained.transpose()?.as_ref(), &title, &axes)?;
    write::file(path, &svg)
}
