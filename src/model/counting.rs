//! The number of holdings that the bounds leave possible, and contradictions that counting proves.

use super::mandate::{Group, Limits};
use super::{CountRange, Interval, Model, Side, TOLERANCE};
use crate::error::{Error, ErrorKind, Number, Result, headroom};
use crate::memory;
use crate::sorting;

/// A message names at most this many groups, and otherwise counts them.
const MOST_NAMED: usize = 3;

fn conflict<T>(message: &dyn Fn() -> String) -> Result<T> {
    headroom()?;
    Err(Error::new(ErrorKind::Infeasible, message()))
}

fn listed(groups: &[&Group]) -> String {
    match groups.len() {
        count if count > MOST_NAMED => format!("{count} groups"),
        _ => groups.iter().map(|group| &*group.label).collect::<Vec<_>>().join(", "),
    }
}

/// Limits on the count and weight of some assets: the whole market, one side or one group.
struct Scope<'a> {
    /// Empty, or " in group 2".
    place: String,
    /// The assets in it that may be held.
    assets: &'a [usize],
    limits: Limits,
    /// On one side, weights are that side's sizes, and no asset is sure to be held.
    side: Option<Side>,
}

impl Model<'_> {
    /// The least and greatest number of holdings that the bounds leave possible.
    ///
    /// Fails as infeasible if counts, buy-ins and caps alone rule out every portfolio.
    pub fn possible_counts(&self) -> Result<CountRange> {
        let mandate = self.mandate;
        for asset in (0..self.assets()).filter(|&asset| mandate.required[asset]) {
            if !mandate.allows(asset) {
                let cause = if mandate.excluded[asset] { "is excluded" } else { "has a cap of 0" };
                return conflict(&|| {
                    format!("{} is required, but {cause}", self.names.label(asset))
                });
            }
        }
        let counts = self.counts_within(&Scope {
            place: String::new(),
            assets: &memory::collected(mandate.allowed())?,
            limits: Limits { held: mandate.held, weight: mandate.budget() },
            side: None,
        })?;
        let counts = self.counts_of_sides(counts)?;
        let mut needs = memory::with_capacity(mandate.groups.len())?;
        for group in &mandate.groups {
            let (Limits { held, weight }, members) = (group.limits, group.assets.iter().copied());
            let ceiling = mandate.budget().upper + self.reach.short;
            headroom()?;
            needs.push(self.counts_within(&Scope {
                place: format!(" in {}", group.label),
                assets: &memory::collected(members.filter(|&asset| mandate.allows(asset)))?,
                limits: Limits {
                    held: CountRange { most: held.most.min(counts.most), ..held },
                    weight: weight.intersect(Interval::at_most(ceiling)),
                },
                side: None,
            })?);
        }
        self.check_disjoint_groups(&needs, counts)?;
        Ok(counts)
    }

    /// Narrows the range of the whole count to what the two sides can add up to.
    fn counts_of_sides(&self, whole: CountRange) -> Result<CountRange> {
        let mandate = self.mandate;
        if mandate.exposure.sides == [None, None] {
            return Ok(whole);
        }
        let mut sum = CountRange::new(0, 0);
        for side in Side::BOTH {
            let open = (0..self.assets()).filter(|&asset| mandate.sizes(asset, side).is_some());
            headroom()?;
            let counts = self.counts_within(&Scope {
                place: format!(" on the {} side", side.name()),
                assets: &memory::collected(open)?,
                limits: mandate.side(side),
                side: Some(side),
            })?;
            sum = CountRange::new(sum.least + counts.least, sum.most + counts.most);
        }
        headroom()?;
        check_sum("the two sides", sum, whole)?;
        Ok(CountRange::new(whole.least.max(sum.least), whole.most.min(sum.most)))
    }

    fn counts_within(&self, scope: &Scope<'_>) -> Result<CountRange> {
        let Scope { place, assets, limits: Limits { held, weight }, .. } = scope;
        let required = assets.iter().filter(|&&asset| self.is_sure(asset, scope)).count();
        let (least, most) = (required.max(held.least), assets.len().min(held.most));
        if held.least > assets.len() {
            let (asked, available) = (held.least, assets.len());
            return conflict(&|| {
                format!(
                    "at least {asked} holdings are asked for{place}, but only {available} assets may be held"
                )
            });
        }
        if least > most {
            return conflict(&|| {
                format!("{least} holdings are required{place}, but at most {most} are allowed")
            });
        }

        let floor = |asset: usize| self.extent(asset, scope).lower;
        let cap = |asset: usize| self.extent(asset, scope).upper;
        let floors = self.running_sums(scope, floor, 1.0)?;
        let caps = self.running_sums(scope, cap, -1.0)?;
        let fits = |count: &usize| floors[*count] <= weight.upper + TOLERANCE;
        let fills = |count: &usize| caps[*count] >= weight.lower - TOLERANCE;
        let holdings = |count: usize, end: &str, limit: &dyn Fn(usize) -> f64| -> String {
            match assets.first().map(|&asset| limit(asset)) {
                Some(first) if assets.iter().all(|&asset| limit(asset) == first) => {
                    format!("{count} holdings of at {end} {}{place}", Number(first))
                }
                _ => format!("{count} holdings{place}, each within its bounds,"),
            }
        };
        let too_heavy = |count: usize| -> String {
            let holdings = holdings(count, "least", &floor);
            let (need, limit) = (Number(floors[count]), Number(weight.upper));
            format!("{holdings} need {need} of the budget, more than {limit}")
        };
        let too_light = |count: usize| -> String {
            let holdings = holdings(count, "most", &cap);
            let (reach, limit) = (Number(caps[count]), Number(weight.lower));
            format!("{holdings} make up only {reach} of the budget, less than {limit}")
        };
        let lightest = || (least..=most).min_by(|&a, &b| floors[a].total_cmp(&floors[b]));
        let heaviest = || (least..=most).max_by(|&a, &b| caps[a].total_cmp(&caps[b]));
        let mut possible = (least..=most).filter(|count| fits(count) && fills(count));
        match (possible.next(), (least..=most).find(fills), (least..=most).rfind(fits)) {
            (Some(first), ..) => Ok(CountRange::new(first, possible.next_back().unwrap_or(first))),
            (_, _, None) => conflict(&|| too_heavy(lightest().unwrap_or(least))),
            (_, None, _) => conflict(&|| too_light(heaviest().unwrap_or(most))),
            (_, Some(filling), Some(fitting)) => {
                conflict(&|| format!("{}; and {}", too_light(fitting), too_heavy(filling)))
            }
        }
    }

    fn is_sure(&self, asset: usize, scope: &Scope<'_>) -> bool {
        scope.side.is_none() && self.mandate.required[asset]
    }

    /// The range of what the asset adds to the scope's weight, if it is held.
    fn extent(&self, asset: usize, scope: &Scope<'_>) -> Interval {
        let mandate = self.mandate;
        match scope.side {
            Some(side) => mandate.sizes(asset, side).unwrap_or(Interval::EMPTY),
            None => {
                let sides = Side::BOTH.into_iter().filter_map(|side| mandate.weights(asset, side));
                sides.fold(Interval::EMPTY, Interval::hull)
            }
        }
    }

    /// Sums of the first 0, 1, 2, … limits: the required assets', then by ascending sign·limit.
    fn running_sums(
        &self,
        scope: &Scope<'_>,
        limit: impl Fn(usize) -> f64,
        sign: f64,
    ) -> Result<Vec<f64>> {
        let key = |&asset: &usize| (!self.is_sure(asset, scope), sign * limit(asset));
        let mut keys = memory::collected(scope.assets.iter().map(key))?;
        sorting::sort_by(&mut keys, |a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let sums = keys.iter().scan(0.0, |sum, (_, limit)| {
            *sum += sign * limit;
            Some(*sum)
        });
        memory::collected([0.0].into_iter().chain(sums))
    }

    /// Adds up the counts and the weights of groups that share no asset, such as sectors.
    fn check_disjoint_groups(&self, needs: &[CountRange], counts: CountRange) -> Result<()> {
        let mandate = self.mandate;
        if mandate.groups.is_empty() {
            return Ok(());
        }
        let mut taken = memory::filled(self.assets(), false)?;
        let (mut sum, mut disjoint, mut counted) = (CountRange::new(0, 0), Vec::new(), Vec::new());
        for (group, need) in mandate.groups.iter().zip(needs) {
            if group.assets.iter().all(|&asset| !taken[asset]) {
                group.assets.iter().for_each(|&asset| taken[asset] = true);
                sum = CountRange::new(sum.least + need.least, sum.most + need.most);
                memory::push(&mut disjoint, group)?;
                if need.least > 0 || need.most < counts.most.min(group.assets.len()) {
                    memory::push(&mut counted, group)?;
                }
            }
        }
        let rest = mandate.allowed().filter(|&asset| !taken[asset]);
        self.check_group_weights(disjoint, rest.clone().next().is_none())?;
        for asset in rest {
            sum = CountRange::new(sum.least + usize::from(mandate.required[asset]), sum.most + 1);
        }
        headroom()?;
        check_sum(&listed(&counted), sum, counts)
    }

    /// `is_cover` says that the disjoint groups hold every allowed asset.
    fn check_group_weights(&self, mut groups: Vec<&Group>, is_cover: bool) -> Result<()> {
        let budget = self.mandate.budget();
        let caps: f64 = groups.iter().map(|group| group.limits.weight.upper).sum();
        if is_cover && caps < budget.lower - TOLERANCE {
            let (caps, least) = (Number(caps), Number(budget.lower));
            return conflict(&|| {
                format!(
                    "the caps of {} sum to {caps}, less than the budget of {least}",
                    listed(&groups)
                )
            });
        }
        groups.retain(|group| group.limits.weight.lower > 0.0);
        let floors: f64 = groups.iter().map(|group| group.limits.weight.lower).sum();
        if !self.mandate.has_shorts() && floors > budget.upper + TOLERANCE {
            let (floors, most) = (Number(floors), Number(budget.upper));
            return conflict(&|| {
                format!(
                    "the floors of {} sum to {floors}, more than the budget of {most}",
                    listed(&groups)
                )
            });
        }
        Ok(())
    }
}

/// Fails unless the counts of some parts can `sum` to one that the `whole` allows.
fn check_sum(parts: &str, sum: CountRange, whole: CountRange) -> Result<()> {
    let (need, limit) = if sum.least > whole.most {
        (format!("at least {}", sum.least), format!("at most {} are possible", whole.most))
    } else if sum.most < whole.least {
        (format!("at most {}", sum.most), format!("at least {} are needed", whole.least))
    } else {
        return Ok(());
    };
    conflict(&|| format!("the limits of {parts} make {need} holdings, but {limit}"))
}
