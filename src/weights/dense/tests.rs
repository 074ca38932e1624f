//! The QP against Clarabel, cold and after changes, with singular and degenerate cases.

use super::qp::Qp;
use crate::kernels::Kernels;
use crate::model::Interval;
use crate::random::Random;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus};

const PENALTY: f64 = 1e3;

#[derive(Clone)]
struct Column {
    /// H is the Gram matrix of these.
    factors: Vec<f64>,
    coefficients: Vec<f64>,
    cost: f64,
    diagonal: f64,
    bounds: (f64, f64),
}

struct Case {
    random: Random,
    rank: usize,
    /// Whether numbers are drawn from a coarse grid, which makes ties common.
    coarse: bool,
    ranges: Vec<(f64, f64)>,
    columns: Vec<Column>,
    qp: Qp,
}

fn hessian(a: &Column, b: &Column) -> f64 {
    a.factors.iter().zip(&b.factors).map(|(a, b)| a * b).sum()
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = Random::new(seed, 0);
        let kernels = if seed % 2 == 0 { Kernels::detect() } else { Kernels::PORTABLE };
        let (rank, rows) = ([0, 1, 3, 40][random.below(4)], random.below(6));
        let (ranges, columns, qp) = (vec![(1.0, 1.0)], Vec::new(), Qp::new(kernels));
        let mut case = Self { random, rank, coarse: seed % 3 == 0, ranges, columns, qp };
        for _ in 0..rows {
            let (lower, width) = (0.3 * case.number(), case.number().abs());
            let ranges = [
                (lower, lower),
                (lower, lower + width),
                (lower, f64::INFINITY),
                (f64::NEG_INFINITY, lower),
            ];
            case.ranges.push(ranges[case.random.below(4)]);
        }
        case.qp
            .reset(case.ranges.iter().map(|&(lower, upper)| Interval::new(lower, upper)))
            .unwrap();
        case.qp.set_penalty(PENALTY);
        case
    }

    fn number(&mut self) -> f64 {
        let number = 2.0 * self.random.uniform() - 1.0;
        if self.coarse { (2.0 * number).round() / 2.0 } else { number }
    }

    fn bounds(&mut self) -> (f64, f64) {
        let lower = 0.2 * self.number().max(0.0);
        (lower, lower + self.number().abs() * [0.0, 0.5, 1.0, 1.0][self.random.below(4)])
    }

    fn add(&mut self) {
        let mut column = Column {
            factors: (0..self.rank).map(|_| self.number()).collect(),
            coefficients: (0..self.ranges.len()).map(|_| self.number()).collect(),
            cost: self.number(),
            diagonal: 0.0,
            bounds: self.bounds(),
        };
        column.coefficients[0] = 1.0;
        // Some columns are nearly flat, like money-market funds among equities.
        if self.random.below(4) == 0 && !self.coarse {
            column.factors.iter_mut().for_each(|factor| *factor *= 1e-4);
            column.cost *= 1e-8;
        }
        if !self.columns.is_empty() && self.random.below(6) == 0 {
            column = self.columns[self.random.below(self.columns.len())].clone();
            column.diagonal = 0.0;
        }
        self.columns.push(column.clone());
        let fill = |coefficients: &mut [f64], entries: &mut [f64]| {
            coefficients.copy_from_slice(&column.coefficients);
            entries
                .iter_mut()
                .zip(&self.columns)
                .for_each(|(h, other)| *h = hessian(&column, other));
        };
        self.qp.push(Interval::new(column.bounds.0, column.bounds.1), fill).unwrap();
    }

    fn change(&mut self) {
        let k = self.random.below(self.columns.len());
        match self.random.below(7) {
            3 => {
                let (row, value) = (self.random.below(self.ranges.len()), self.number());
                self.columns[k].coefficients[row] = value;
                self.qp.set_coefficient(row, k, value);
            }
            4 => {
                self.columns[k].diagonal = self.number().max(0.0);
                self.qp.set_diagonal(k, self.columns[k].diagonal).unwrap();
            }
            0 if self.columns.len() > 1 => {
                self.columns.swap_remove(k);
                self.qp.swap_remove(k);
            }
            1 => self.columns[k].cost = self.number(),
            2 => {
                let (lower, upper) = self.bounds();
                self.columns[k].bounds = (lower, upper);
                self.qp.set_bounds(k, Interval::new(lower, upper));
            }
            _ => self.add(),
        }
    }

    fn objective(&self, x: &[f64]) -> f64 {
        let sum = |term: &dyn Fn(&Column) -> f64| -> f64 {
            self.columns.iter().zip(x).map(|(c, x)| x * term(c)).sum()
        };
        let miss = |(row, &(lower, upper)): (usize, &(f64, f64))| {
            let activity = sum(&|column| column.coefficients[row]);
            (lower - activity).max(activity - upper).max(0.0)
        };
        let misses: f64 = self.ranges.iter().enumerate().map(miss).sum();
        let added: f64 = self.columns.iter().zip(x).map(|(c, x)| 0.5 * c.diagonal * x * x).sum();
        sum(&|a| a.cost + 0.5 * sum(&|b| hessian(a, b))) + added + PENALTY * misses
    }

    /// Clarabel's weights, with a slack variable for each row. None if it does not converge.
    fn reference(&self) -> Option<Vec<f64>> {
        let (n, size) = (self.columns.len(), self.columns.len() + self.ranges.len());
        let entry = |i: usize, j: usize| {
            if i > j || j >= n {
                return 0.0;
            }
            let added = if i == j { self.columns[i].diagonal } else { 0.0 };
            hessian(&self.columns[i], &self.columns[j]) + added
        };
        let quadratic: Vec<Vec<f64>> =
            (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
        let linear: Vec<f64> =
            (0..size).map(|k| self.columns.get(k).map_or(PENALTY, |c| c.cost)).collect();
        let unit = |k: usize, sign: f64| -> Vec<f64> {
            (0..size).map(|j| if j == k { sign } else { 0.0 }).collect()
        };
        let mut limits = Vec::new();
        for (k, column) in self.columns.iter().enumerate() {
            limits.extend([(unit(k, -1.0), -column.bounds.0), (unit(k, 1.0), column.bounds.1)]);
        }
        for (row, &(lower, upper)) in self.ranges.iter().enumerate() {
            limits.push((unit(n + row, -1.0), 0.0));
            for (sign, limit) in
                [(-1.0, lower), (1.0, upper)].into_iter().filter(|side| side.1.is_finite())
            {
                let mut left = unit(n + row, -1.0);
                left.iter_mut()
                    .zip(&self.columns)
                    .for_each(|(a, c)| *a = sign * c.coefficients[row]);
                limits.push((left, sign * limit));
            }
        }
        let (left, right): (Vec<Vec<f64>>, Vec<f64>) = limits.into_iter().unzip();
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: 1e-10,
            tol_gap_rel: 1e-10,
            tol_feas: 1e-10,
            ..Default::default()
        };
        let (quadratic, left) = (CscMatrix::from(&quadratic), CscMatrix::from(&left));
        let cones = [NonnegativeConeT(right.len())];
        let mut solver =
            DefaultSolver::new(&quadratic, &linear, &left, &right, &cones, settings).unwrap();
        solver.solve();
        (solver.solution.status == SolverStatus::Solved).then(|| solver.solution.x[..n].to_vec())
    }
}

#[test]
fn agrees_with_clarabel() {
    let (seeds, changes, mut compared) = (300, 8, 0);
    for seed in 0..seeds {
        let mut case = Case::new(seed);
        (0..=case.random.below(20)).for_each(|_| case.add());
        for round in 0..changes {
            case.qp.costs_mut().iter_mut().zip(&case.columns).for_each(|(cost, c)| *cost = c.cost);
            assert!(case.qp.solve(&|| false).unwrap(), "seed {seed}, round {round}");
            for (x, column) in case.qp.weights().iter().zip(&case.columns) {
                assert!(column.bounds.0 - 1e-10 <= *x && *x <= column.bounds.1 + 1e-10);
            }
            if let Some(reference) = case.reference() {
                let (ours, theirs) =
                    (case.objective(case.qp.weights()), case.objective(&reference));
                assert!(
                    (ours - theirs).abs() <= 1e-6 * (1.0 + theirs.abs()),
                    "seed {seed}: {ours}, {theirs}"
                );
                compared += 1;
            }
            (0..=case.random.below(3)).for_each(|_| case.change());
        }
    }
    assert!(compared > seeds * changes * 9 / 10, "Clarabel solved only {compared}");
}
