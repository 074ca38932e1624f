//! The shortcuts of the search, against the slow ways of doing the same.

use super::candidates::Candidates;
use super::moves::{Change, Move};
use super::neighbourhood::Neighbourhood;
use super::responses::Responses;
use super::scan::Scan;
use super::screening::Screening;
use super::selection::Selection;
use crate::kernels::Kernels;
use crate::market::{Names, Risk};
use crate::model::mandate::{Concentration, Costs, Linear, ShortBounds};
use crate::model::{CountRange, Goal, Interval, Mandate, Model};
use crate::program::{Mask, Program, State};
use crate::random::Random;
use crate::watch::Signals;
use crate::weights::{Lagrangian, Merit, Objective};
use std::sync::Arc;

const HELD: usize = 6;

fn numbers(random: &mut Random, len: usize, least: f64, most: f64) -> Vec<f64> {
    (0..len).map(|_| least + (most - least) * random.uniform()).collect()
}

/// Each bit of `rules` adds one kind of rule.
fn mandate(n: usize, rules: u64, random: &mut Random) -> Mandate {
    let mut mandate = Mandate::unconstrained(n).unwrap();
    let same = |value: f64| Arc::new(vec![value; n]);
    (mandate.held, mandate.buy_in) = (CountRange::new(3, HELD + 1), numbers(random, n, 0.01, 0.08));
    mandate.cap = numbers(random, n, 0.3, 0.6);
    if rules & 1 != 0 {
        let coefficients = Arc::new(numbers(random, n, 0.0, 2.0));
        mandate.linear.push(Linear {
            label: "beta".into(),
            coefficients,
            range: Interval::new(0.9, 1.1),
        });
    }
    if rules & 2 != 0 {
        mandate.exposure.short_bounds = Some(ShortBounds { buy_in: same(0.02), cap: same(0.3) });
        mandate.exposure.gross_limit = Some(1.4);
    }
    if rules & 4 != 0 {
        let holdings = (0..n).map(|asset| if asset < 4 { 0.25 } else { 0.0 });
        mandate.trading.holdings = Some(Arc::new(holdings.collect()));
        mandate.trading.costs = Some(Costs { buy: same(0.004), sell: same(0.006) });
        mandate.trading.min_trades = (rules & 8 != 0).then(|| same(0.03));
        mandate.trading.fixed_costs = (rules & 16 != 0).then(|| same(3e-4));
    }
    if rules & 32 != 0 {
        mandate.exposure.concentration = Some(Concentration { threshold: 0.15, limit: 0.8 });
    }
    mandate
}

/// Runs `check` on a random program, and on a selection of its first assets in random states.
fn with_selection(n: usize, seed: u64, check: impl for<'a> FnOnce(&'a Program<'a>, Selection<'a>)) {
    let (kernels, names, random) =
        (Kernels::detect(), Names::numbered("asset"), &mut Random::new(seed, 0));
    let (loadings, specific) = (numbers(random, 2 * n, -0.1, 0.3), numbers(random, n, 0.01, 0.08));
    let risk =
        Risk::factor(kernels, 2, &loadings, &[1.0, 0.2, 0.2, 1.0], &specific, &names).unwrap();
    let (mean, mandate) = (numbers(random, n, -0.02, 0.15), mandate(n, seed, random));
    let (model, signals) =
        (Model::new(kernels, &mean, &risk, &mandate, &names), Signals::new(1.0, 1));
    let level = 0.5 + 0.45 * random.uniform();
    let program = Program::new(model, Goal::RiskAversion, &[level], &signals).unwrap();
    let draw = |asset: usize| {
        let states: Vec<State> = program.states.states_in(asset, Mask::HELD).collect();
        states[random.below(states.len())]
    };
    let (held, objective): (Vec<State>, _) =
        ((0..HELD).map(draw).collect(), Objective::new(&program, level));
    let mut selection = Selection::new(objective, n).unwrap();
    selection.load(objective, &held).unwrap();
    check(&program, selection);
}

fn lagrangian_at<'a>(selection: &Selection<'a>) -> Lagrangian<'a> {
    let mut lagrangian = Lagrangian::new(selection.program()).unwrap();
    lagrangian.follow(&selection.solver);
    lagrangian
}

/// A list of the whole market, which must be small.
fn list_around<'a>(selection: &Selection<'a>) -> Candidates<'a> {
    let (program, lagrangian) = (selection.program(), lagrangian_at(selection));
    let mut list = Candidates::new(program, false).unwrap();
    list.refresh(selection, &lagrangian, &[], &vec![false; program.assets()]).unwrap();
    assert!(list.is_complete);
    list
}

/// The merit after a move, by a solver that has seen nothing else.
fn merit_afresh(selection: &Selection<'_>, step: Move) -> Merit {
    let stays = selection.held.iter().copied().filter(|&state| step.left().all(|it| it != state));
    let held: Vec<State> = stays.chain(step.entered()).collect();
    let mut fresh = Selection::new(selection.solver.objective, held.len()).unwrap();
    fresh.load(selection.solver.objective, &held).unwrap();
    fresh.merit
}

#[test]
fn no_move_gains_more_than_its_price_promises() {
    // The ridge that makes the system invertible may raise a price by about this much.
    const RIDGE_ERROR: f64 = 1e-6;
    let (mut moves, mut exact, mut pairs) = (0, 0, 0);
    for seed in 0..256 {
        with_selection(12, seed, |program, selection| {
            if !selection.merit.is_feasible() {
                return;
            }
            let (mut list, mut neighbourhood) =
                (list_around(&selection), Neighbourhood::new(program).unwrap());
            neighbourhood.price(&selection, &mut list, program.counts).unwrap();
            let (mut last, mut seen) = (f64::NEG_INFINITY, Vec::new());
            while let Some((step, price)) = neighbourhood.pop(&list) {
                assert!(price >= last, "seed {seed}: the moves are out of order");
                last = price;
                // A move into a state of several segments comes once for each. The first price counts.
                // Pairs are not all listed, so there the cheapest segment may never come.
                let has_kink = step.entered().any(|it| program.states.of_state(it).len() > 1);
                if seen.contains(&step) || has_kink && step.left().count() == 2 {
                    continue;
                }
                seen.push(step);
                let merit = merit_afresh(&selection, step);
                if merit.is_feasible() {
                    let promise = selection.merit.value + selection.solver.last.rate * price;
                    let excess = (promise - merit.value) / selection.solver.last.rate;
                    assert!(excess < RIDGE_ERROR, "seed {seed}: {step:?} is dear by {excess}");
                    moves += 1;
                    exact += usize::from(excess > -100.0 * RIDGE_ERROR);
                    pairs += usize::from(step.left().count() == 2);
                }
            }
        });
    }
    assert!(moves > 5000 && exact > moves / 50 && pairs > 500, "{moves}, {exact}, {pairs}");
}

#[test]
fn a_trial_gives_the_merit_of_a_fresh_solve_and_leaves_no_trace() {
    for seed in 0..64 {
        with_selection(12, seed, |program, mut selection| {
            let entry = |asset| program.states.states_in(asset, Mask::HELD).next().unwrap();
            let swaps: Vec<Move> = (0..HELD)
                .map(|k| Move([Change::exit(selection.held[k]), Change::entry(entry(HELD + k))]))
                .collect();
            let (mut best, mut chosen) = (Merit::WORST, None);
            for &step in &swaps {
                let (tried, fresh) =
                    (selection.try_move(step, best).unwrap(), merit_afresh(&selection, step));
                if tried < best {
                    assert_same(tried, fresh, seed);
                    (best, chosen) = (tried, Some(step));
                } else {
                    assert!(!fresh.is_feasible() || !fresh.beats(best), "seed {seed}");
                }
            }
            selection.settle(chosen).unwrap();
            assert_same(selection.merit, merit_afresh(&selection, Move::default()), seed);
        });
    }
}

fn assert_same(a: Merit, b: Merit, seed: u64) {
    let is_close = !a.is_feasible() || (a.value - b.value).abs() < 1e-9;
    assert!(a.tier == b.tier && is_close, "seed {seed}: {a:?} is not {b:?}");
}

/// An entrant's score, by the formula at the head of `scan.rs`.
fn plain_score(selection: &Selection<'_>, lagrangian: &Lagrangian<'_>, entrant: usize) -> f64 {
    let (program, states, x) =
        (selection.program(), &selection.program().states, &lagrangian.weights);
    let gross: f64 = selection.assets().map(|asset| x[asset].abs()).sum();
    let spread = |i: usize| -> Vec<(usize, f64)> {
        selection.assets().map(|k| (k, -x[k].abs() / gross)).chain([(i, 1.0)]).collect()
    };
    let covariance = |i: usize, j: usize| -> f64 {
        let with = |(k, a): (usize, f64)| -> f64 {
            spread(j).into_iter().map(|(l, b)| a * b * program.covariance(k, l)).sum()
        };
        spread(i).into_iter().map(with).sum()
    };
    let cost = |asset, segment, weight| {
        lagrangian.offset(segment) + lagrangian.slope(asset, segment) * weight
    };
    let mut leavers = vec![(entrant, 0.0, 0.0)];
    for (&state, asset) in selection.held.iter().zip(selection.assets()) {
        let values = states.of_state(state).map(|segment| cost(asset, segment, x[asset]));
        leavers.push((asset, x[asset], values.fold(f64::NEG_INFINITY, f64::max)));
    }
    let mut score = f64::INFINITY;
    for (leaver, weight, value) in leavers {
        for side in &states.openings {
            let Some(segment) = side.segment[entrant] else { continue };
            let (own, cross) = (covariance(entrant, entrant), covariance(entrant, leaver));
            let free = (2.0 * weight * cross - lagrangian.slope(entrant, segment)) / (2.0 * own);
            let a = free.clamp(side.lower[entrant], side.upper[entrant]);
            let risk = a * a * own - 2.0 * a * weight * cross
                + weight * weight * covariance(leaver, leaver);
            score = score.min(cost(entrant, segment, a) - value + risk);
        }
    }
    score
}

#[test]
fn the_scan_agrees_with_plain_loops() {
    // More than one block, and a last one that does not fill its lanes.
    const ASSETS: usize = 403;
    for seed in [0, 1, 2, 3, 6, 31, 63] {
        with_selection(ASSETS, seed, |program, selection| {
            let (lagrangian, mut scan) = (lagrangian_at(&selection), Scan::new(program).unwrap());
            scan.run(&selection, &lagrangian).unwrap();
            for asset in HELD..ASSETS {
                let (score, plain) =
                    (scan.scores[asset], plain_score(&selection, &lagrangian, asset));
                assert!(
                    (score - plain).abs() < 1e-9 * (1.0 + plain.abs()),
                    "seed {seed}: {score}, not {plain}"
                );
            }
        });
    }
}

#[test]
fn updated_responses_agree_with_a_fresh_start() {
    with_selection(50, 0, |program, mut selection| {
        let state = |asset| program.states.states_in(asset, Mask::HELD).next().unwrap();
        let held: Vec<State> = (0..25).map(state).collect();
        selection.load(selection.solver.objective, &held).unwrap();
        let (mut list, mut updated) = (list_around(&selection), Responses::new(program));
        let close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-6);
        for (leaver, entrant) in
            [(None, None), (Some(3), Some(30)), (Some(7), None), (None, Some(41)), (Some(41), None)]
        {
            let changes =
                [leaver.map(state).map(Change::exit), entrant.map(state).map(Change::entry)];
            selection.apply(Move(changes.map(Option::unwrap_or_default))).unwrap();
            list.load(&selection.held).unwrap();
            let mut fresh = Responses::new(program);
            assert!(
                updated.follow(&selection, &list).unwrap()
                    && fresh.follow(&selection, &list).unwrap()
            );
            assert!(close(&updated.curvature, &fresh.curvature));
            for place in 0..selection.held.len() {
                assert!(close(updated.of(place), fresh.of(place)));
                assert!(close(&[updated.stiffness(place)], &[fresh.stiffness(place)]));
            }
        }
        assert_eq!(updated.updates, 5);
    });
}

#[test]
fn a_selection_that_was_cut_short_of_the_least_count_can_be_screened() {
    with_selection(12, 0, |program, mut selection| {
        let first = [selection.held[0]];
        selection.load(selection.solver.objective, &first).unwrap();
        selection.merit = Merit::WORST;
        let mut screening = Screening::new(program.assets()).unwrap();
        screening.reset(program);
        screening.examine(&selection, &mut lagrangian_at(&selection), 1e-6).unwrap();
        assert!((1..=program.assets()).contains(&screening.swaps()));
    });
}
