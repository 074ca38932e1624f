//! The optimum by trying every combination of states, with Clarabel for the weights of each.

use crate::case::{Case, LONG, SHORT, ScenarioRisk};
use crate::common::scenarios::Measure;
use crate::piece::{Form, Piece};
use crate::states::{State, for_each_combination};
use crate::wide::wide;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use tabufolio::Goal;

/// Brings returns and volatilities near 1.
const SCALE: f64 = 100.0;
/// Clarabel's tolerance, and how far its portfolio may then pass a limit.
const ACCURACY: f64 = 1e-10;
const FEASIBILITY: f64 = 1e-8;
/// A portfolio with no free weight meets its limits but for rounding, or not at all.
const ROUNDING: f64 = 1e-11;
/// An excess return no greater than this is rounding, and gives no ratio.
const LEAST_EXCESS: f64 = 1e-15;

pub struct Optimum {
    /// The best portfolio that was found. The judge has passed it.
    pub best: Option<Vec<f64>>,
    /// Whether Clarabel settled every combination, so that there is no better one.
    pub is_complete: bool,
}

pub fn optimum(case: &Case) -> Optimum {
    let roots = square_root(&case.market.covariance, case.assets());
    let (mut best, mut least, mut is_complete) = (None, f64::INFINITY, true);
    for_each_combination(case, |states| {
        let Some(piece) = Piece::new(case, states) else { return };
        let Optimum { best: found, is_complete: is_settled } = best_weights(&piece, &roots);
        is_complete &= is_settled;
        if let Some(x) = found.filter(|x| case.objective(x).0 < least) {
            (least, best) = (case.objective(&x).0, Some(x));
        }
    });
    Optimum { best, is_complete }
}

/// The optimum of a case that is one convex piece: with no count, buy-in or holdings, and with no
/// cost or limit that tells a short position from a long one.
pub fn convex_optimum(case: &Case) -> Optimum {
    let whole = |asset: usize| State {
        lower: -case.bounds[SHORT][asset].1,
        upper: case.bounds[LONG][asset].1,
        side: Some(LONG),
        direction: 1.0,
        is_large: false,
    };
    let states: Vec<State> = (0..case.assets()).map(whole).collect();
    let roots = square_root(&case.market.covariance, case.assets());
    let none = Optimum { best: None, is_complete: true };
    Piece::new(case, &states).map_or(none, |piece| best_weights(&piece, &roots))
}

/// Rows r with Σ rrᵀ equal to the covariance.
pub fn square_root(covariance: &[f64], n: usize) -> Vec<Vec<f64>> {
    let (mut left, mut rows) = (covariance.to_vec(), Vec::new());
    loop {
        let k = (0..n).max_by(|&a, &b| left[a * n + a].total_cmp(&left[b * n + b])).unwrap();
        if left[k * n + k] < 1e-16 {
            return rows;
        }
        let row: Vec<f64> =
            left[k * n..][..n].iter().map(|entry| entry / left[k * n + k].sqrt()).collect();
        (0..n * n).for_each(|at| left[at] -= row[at / n] * row[at % n]);
        rows.push(row);
    }
}

fn best_weights(piece: &Piece, roots: &[Vec<f64>]) -> Optimum {
    let case = piece.case;
    let passes = |x: &[f64], tolerance: f64| {
        case.violation(x, tolerance).is_none()
            && (!case.is_ratio() || case.figures(x).0 - case.rate() > LEAST_EXCESS)
    };
    if piece.free.is_empty() {
        let best = Some(piece.portfolio([].into_iter())).filter(|x| passes(x, ROUNDING));
        return Optimum { best, is_complete: true };
    }
    let (status, solution) = Conic::new(piece, roots).solve();
    let is_solved = matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved);
    let x = piece.portfolio(solution[1..].iter().map(|scaled| scaled / solution[0]));
    let best = Some(x).filter(|x| is_solved && passes(x, FEASIBILITY));
    let is_empty =
        matches!(status, SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible);
    Optimum { is_complete: best.is_some() || is_empty, best }
}

/// The matrix with these rows, columns and values, less its zeros.
fn sparse(
    height: usize,
    width: usize,
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> CscMatrix<f64> {
    let (rows, columns, values) = entries.filter(|entry| entry.2 != 0.0).collect();
    CscMatrix::new_from_triplets(height, width, rows, columns, values)
}

/// A linear form in (κ, the free weights, the impact of each), then a constant. Every variable is κ
/// times its true value. κ is 1, except that for a ratio it scales the excess return to 1.
type Row = Vec<f64>;

/// Minimises `risk_weight`·risk − `reward_weight`·reward, with the rows in their cones. The risk is
/// Σ exposure², or under scenario risk the first of the further variables.
struct Conic<'a> {
    piece: &'a Piece<'a>,
    /// The free assets that have market impact.
    impacted: Vec<usize>,
    exposures: Vec<Row>,
    rows: Vec<Row>,
    cones: Vec<SupportedConeT<f64>>,
    /// The row, variable and coefficient of each term in a further variable, which no `Row` has.
    further: Vec<(usize, usize, f64)>,
}

impl<'a> Conic<'a> {
    fn new(piece: &'a Piece<'a>, roots: &[Vec<f64>]) -> Self {
        let case = piece.case;
        let impacted = piece.free.iter().copied().filter(|&i| case.impact[i] > 0.0).collect();
        let mut conic = Self {
            piece,
            impacted,
            exposures: vec![],
            rows: vec![],
            cones: vec![],
            further: vec![],
        };
        conic.add_linear_rows();
        conic.add_impact();
        for limit in &case.risk_limits {
            conic.limit_risk(conic.exposures_against(roots, &limit.benchmark), limit.volatility);
        }
        if let Some(risk) = &case.scenario_risk {
            conic.add_scenario_risk(risk);
            return conic;
        }
        conic.exposures = conic.exposures_against(roots, &case.benchmark);
        if case.goal == Goal::TargetRisk {
            conic.limit_risk(conic.exposures.clone(), case.level);
        }
        conic
    }

    fn row(&self, form: &Form, scale: f64) -> Row {
        let known = [&form.constant].into_iter().chain(&form.slopes).map(|it| scale * it.high);
        known.chain(vec![0.0; self.impacted.len() + 1]).collect()
    }

    fn kappa(&self, times: f64) -> Row {
        self.row(&self.piece.form(|_| 0.0, None).shifted(wide(1.0)), times)
    }

    fn less_impact(&self, form: Form, scale: f64) -> Row {
        let Piece { case, states, free, .. } = self.piece;
        let of = |i: usize| {
            case.impact[i] * (states[i].lower - case.holdings[i]).abs().powf(case.exponent)
        };
        let known: f64 = (0..states.len()).filter(|i| !free.contains(i)).map(of).sum();
        let mut row = self.row(&form.shifted(wide(-known)), scale);
        for (entry, &asset) in row[1 + free.len()..].iter_mut().zip(&self.impacted) {
            *entry = -scale * case.impact[asset];
        }
        row
    }

    fn reward_above(&self, level: f64) -> Row {
        self.less_impact(self.piece.reward().shifted(wide(-level)), SCALE)
    }

    fn exposures_against(&self, roots: &[Vec<f64>], benchmark: &[f64]) -> Vec<Row> {
        let forms = roots.iter().map(|root| self.piece.form(|i| root[i], Some(benchmark)));
        forms.map(|form| self.row(&form, SCALE)).collect()
    }

    fn add(&mut self, cone: SupportedConeT<f64>, rows: Vec<Row>) {
        self.cones.push(cone);
        self.rows.extend(rows);
    }

    fn add_linear_rows(&mut self) {
        let (piece, case) = (self.piece, self.piece.case);
        // The piece has already checked any row that no free weight enters.
        let rows = |forms: &[Form]| -> Vec<Row> {
            let moving = forms.iter().filter(|form| form.slopes.iter().any(|a| a.high != 0.0));
            moving.map(|form| self.row(form, 1.0)).collect()
        };
        let (mut equations, mut limits) = (rows(&piece.equations), rows(&piece.limits));
        let mut unit =
            if case.is_ratio() { self.reward_above(case.rate()) } else { self.kappa(1.0) };
        *unit.last_mut().unwrap() = -1.0;
        equations.push(unit);
        limits.push(self.kappa(1.0));
        if case.goal == Goal::TargetReturn {
            limits.push(self.reward_above(case.level));
        }
        if case.funds().is_finite() {
            let left = piece.form(|_| -1.0, None).plus(&piece.cost(), -1.0);
            limits.push(self.less_impact(left.shifted(wide(case.funds())), 1.0));
        }
        self.add(SupportedConeT::ZeroConeT(equations.len()), equations);
        self.add(SupportedConeT::NonnegativeConeT(limits.len()), limits);
    }

    /// u ≥ |trade|ᵖ, which with κ is the power cone u^(1/p)·κ^(1 − 1/p) ≥ |trade|.
    fn add_impact(&mut self) {
        let (piece, case) = (self.piece, self.piece.case);
        for (k, asset) in self.impacted.clone().into_iter().enumerate() {
            let mut power = self.kappa(0.0);
            power[1 + piece.free.len() + k] = 1.0;
            let trade = self.row(&piece.form(|i| f64::from(i == asset), Some(&case.holdings)), 1.0);
            let cone = SupportedConeT::PowerConeT(1.0 / case.exponent);
            self.add(cone, vec![power, self.kappa(1.0), trade]);
        }
    }

    fn limit_risk(&mut self, exposures: Vec<Row>, volatility: f64) {
        let rows = [vec![self.kappa(SCALE * volatility)], exposures].concat();
        self.add(SupportedConeT::SecondOrderConeT(rows.len()), rows);
    }

    /// Requires that the row and these terms in the further variables sum to at least 0.
    fn add_further(&mut self, row: Row, terms: &[(usize, f64)]) {
        let at = self.rows.len();
        self.further.extend(terms.iter().map(|&(variable, slope)| (at, variable, slope)));
        self.rows.push(row);
    }

    /// For CVaR, risk ≥ a + Σ pₛuₛ / (1 − confidence), with uₛ ≥ lossₛ − a and uₛ ≥ 0 (Rockafellar and
    /// Uryasev). For MAD, risk ≥ Σ pₛuₛ, with uₛ ≥ ±(lossₛ − the mean loss).
    fn add_scenario_risk(&mut self, ScenarioRisk { scenarios, measure, .. }: &ScenarioRisk) {
        const RISK: usize = 0;
        const THRESHOLD: usize = 1;
        let (case, first_row) = (self.piece.case, self.rows.len());
        let (returns, tail, mut total) = match measure {
            Measure::Cvar(level) => {
                (scenarios.returns.clone(), 1.0 - level, vec![(RISK, 1.0), (THRESHOLD, -1.0)])
            }
            Measure::Mad => (scenarios.deviations(), 1.0, vec![(RISK, 1.0)]),
        };
        let gains = self.exposures_against(&returns, &case.benchmark).into_iter();
        for (gain, probability) in gains.zip(scenarios.probabilities()).filter(|it| it.1 > 0.0) {
            let excess = (total.len(), 1.0);
            total.push((excess.0, -probability / tail));
            if *measure == Measure::Mad {
                self.add_further(gain.iter().map(|a| -a).collect(), &[excess]);
                self.add_further(gain, &[excess]);
            } else {
                self.add_further(self.kappa(0.0), &[excess]);
                self.add_further(gain, &[excess, (THRESHOLD, 1.0)]);
            }
        }
        self.add_further(self.kappa(0.0), &total);
        if case.goal == Goal::TargetRisk {
            self.add_further(self.kappa(SCALE * case.level), &[(RISK, -1.0)]);
        }
        // Any negative risk makes a ratio infinite, and with no floor there may be no least.
        if case.is_ratio() {
            let mut floor = self.kappa(0.0);
            *floor.last_mut().unwrap() = 1.0;
            self.add_further(floor, &[(RISK, 1.0)]);
        }
        self.cones.push(SupportedConeT::NonnegativeConeT(self.rows.len() - first_row));
    }

    fn solve(&self) -> (SolverStatus, Vec<f64>) {
        let case = self.piece.case;
        let (risk_weight, reward_weight) = match case.goal {
            Goal::RiskAversion if case.scenario_risk.is_some() => (case.level, 1.0 - case.level),
            Goal::RiskAversion => (case.level, SCALE * (1.0 - case.level)),
            Goal::TargetRisk => (0.0, 1.0),
            _ => (1.0, 0.0),
        };
        let size = 1 + self.piece.free.len() + self.impacted.len();
        let entry = |i: usize, j: usize| {
            let product: f64 = self.exposures.iter().map(|row| row[i] * row[j]).sum();
            f64::from(i <= j) * 2.0 * risk_weight * product
        };
        let width = self.further.iter().map(|term| size + term.1 + 1).max().unwrap_or(size);
        let pairs = (0..size * size).map(|at| (at / size, at % size));
        let quadratic = sparse(width, width, pairs.map(|(i, j)| (i, j, entry(i, j))));
        let mut linear: Row =
            self.reward_above(0.0)[..size].iter().map(|a| -reward_weight * a).collect();
        linear.extend((size..width).map(|variable| f64::from(variable == size) * risk_weight));
        let rows = self.rows.iter().enumerate();
        let terms = rows.flat_map(|(i, row)| (0..size).map(move |j| (i, j, -row[j])));
        let further = self.further.iter().map(|&(i, j, slope)| (i, size + j, -slope));
        let left = sparse(self.rows.len(), width, terms.chain(further));
        let right: Vec<f64> = self.rows.iter().map(|row| row[size]).collect();
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: ACCURACY,
            tol_gap_rel: ACCURACY,
            tol_feas: ACCURACY,
            reduced_tol_gap_abs: FEASIBILITY,
            reduced_tol_gap_rel: FEASIBILITY,
            reduced_tol_feas: FEASIBILITY,
            ..Default::default()
        };
        let mut solver =
            DefaultSolver::new(&quadratic, &linear, &left, &right, &self.cones, settings).unwrap();
        solver.solve();
        (solver.solution.status, solver.solution.x)
    }
}
