//! Contradictions that counting alone proves, and warnings about constraints that mislead.

use super::{Model, TOLERANCE};
use crate::error::{Error, ErrorKind, Number, Result, ensure};
use crate::memory;

/// A cost above 1 may be at most this many times the greatest mean.
const COST_TO_RETURN: f64 = 1e3;

fn conflict<T>(message: String) -> Result<T> {
    Err(Error::new(ErrorKind::Infeasible, message))
}

/// Limits on the count and weight of some assets: the whole market, or one group.
struct Scope<'a> {
    /// Empty, or " in group 2".
    place: String,
    /// The assets in it that may be held.
    assets: &'a [usize],
    held: (usize, usize),
    weight: (f64, f64),
}

impl Model<'_> {
    /// The least and greatest number of holdings that the bounds leave possible.
    ///
    /// Fails as infeasible if counts, buy-ins and caps alone rule out every portfolio.
    pub fn possible_counts(&self) -> Result<(usize, usize)> {
        let mandate = self.mandate;
        for asset in (0..self.assets()).filter(|&asset| mandate.required[asset]) {
            if !mandate.allows(asset) {
                let cause = if mandate.excluded[asset] { "is excluded" } else { "has a cap of 0" };
                return conflict(format!("{} is required, but {cause}", self.names.label(asset)));
            }
        }
        let counts = self.counts_within(&Scope {
            place: String::new(),
            assets: &memory::collected(mandate.allowed())?,
            held: (mandate.min_held, mandate.max_held),
            weight: (1.0, 1.0),
        })?;
        let mut needs = memory::with_capacity(mandate.groups.len())?;
        for group in &mandate.groups {
            let members = group.assets.iter().copied();
            needs.push(self.counts_within(&Scope {
                place: format!(" in {}", group.label),
                assets: &memory::collected(members.filter(|&asset| mandate.allows(asset)))?,
                held: (group.min_held, group.max_held.min(counts.1)),
                weight: (group.min_weight, group.max_weight.min(1.0)),
            })?);
        }
        self.check_disjoint_groups(&needs, counts)?;
        Ok(counts)
    }

    fn counts_within(&self, scope: &Scope<'_>) -> Result<(usize, usize)> {
        let Scope { place, assets, held: (min_held, max_held), weight } = scope;
        let mandate = self.mandate;
        let required = assets.iter().filter(|&&asset| mandate.required[asset]).count();
        let (least, most) = (required.max(*min_held), assets.len().min(*max_held));
        if *min_held > assets.len() {
            let available = assets.len();
            return conflict(format!(
                "at least {min_held} holdings are asked for{place}, but only {available} assets may be held"
            ));
        }
        if least > most {
            return conflict(format!(
                "{least} holdings are required{place}, but at most {most} are allowed"
            ));
        }

        let floors = self.running_sums(assets, &mandate.buy_in, 1.0)?;
        let caps = self.running_sums(assets, &mandate.cap, -1.0)?;
        let fits = |count: &usize| floors[*count] <= weight.1 + TOLERANCE;
        let fills = |count: &usize| caps[*count] >= weight.0 - TOLERANCE;
        let holdings = |count: usize, side: &str, limits: &[f64]| -> String {
            match assets.first().map(|&asset| limits[asset]) {
                Some(limit) if assets.iter().all(|&asset| limits[asset] == limit) => {
                    format!("{count} holdings of at {side} {}{place}", Number(limit))
                }
                _ => format!("{count} holdings{place}, each within its bounds,"),
            }
        };
        let too_heavy = |count: usize| -> String {
            let holdings = holdings(count, "least", &mandate.buy_in);
            let (need, limit) = (Number(floors[count]), Number(weight.1));
            format!("{holdings} need {need} of the budget, more than {limit}")
        };
        let too_light = |count: usize| -> String {
            let holdings = holdings(count, "most", &mandate.cap);
            let (reach, limit) = (Number(caps[count]), Number(weight.0));
            format!("{holdings} make up only {reach} of the budget, less than {limit}")
        };
        match ((least..=most).find(fills), (least..=most).rfind(fits)) {
            (_, None) => conflict(too_heavy(least)),
            (None, _) => conflict(too_light(most)),
            (Some(least), Some(most)) if least > most => {
                conflict(format!("{}; and {}", too_light(most), too_heavy(least)))
            }
            (Some(least), Some(most)) => Ok((least, most)),
        }
    }

    /// Sums of the first 0, 1, 2, … `limits`: the required assets', then by ascending sign·limit.
    fn running_sums(&self, assets: &[usize], limits: &[f64], sign: f64) -> Result<Vec<f64>> {
        let key = |&asset: &usize| (!self.mandate.required[asset], sign * limits[asset]);
        let mut keys = memory::collected(assets.iter().map(key))?;
        keys.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let sums = keys.iter().scan(0.0, |sum, (_, limit)| {
            *sum += sign * limit;
            Some(*sum)
        });
        memory::collected([0.0].into_iter().chain(sums))
    }

    /// Adds up the counts of groups that share no asset, such as sectors.
    fn check_disjoint_groups(
        &self,
        needs: &[(usize, usize)],
        counts: (usize, usize),
    ) -> Result<()> {
        let mandate = self.mandate;
        let mut taken = memory::filled(self.assets(), false)?;
        let (mut least, mut most, mut labels) = (0, 0, Vec::new());
        for (group, need) in mandate.groups.iter().zip(needs) {
            if group.assets.iter().all(|&asset| !taken[asset]) {
                group.assets.iter().for_each(|&asset| taken[asset] = true);
                (least, most) = (least + need.0, most + need.1);
                if need.0 > 0 || need.1 < counts.1.min(group.assets.len()) {
                    memory::push(&mut labels, group.label.as_str())?;
                }
            }
        }
        for asset in mandate.allowed().filter(|&asset| !taken[asset]) {
            (least, most) = (least + usize::from(mandate.required[asset]), most + 1);
        }
        let (need, limit) = if least > counts.1 {
            (format!("at least {least}"), format!("at most {} are possible", counts.1))
        } else if most < counts.0 {
            (format!("at most {most}"), format!("at least {} are needed", counts.0))
        } else {
            return Ok(());
        };
        conflict(format!("the limits of {} make {need} holdings, but {limit}", labels.join(", ")))
    }

    /// Refuses a cost so large that the returns beside it would be lost in rounding.
    pub fn check_costs(&self) -> Result<()> {
        let allowed = self.mandate.allowed();
        let limit = allowed
            .clone()
            .map(|asset| COST_TO_RETURN * self.mean[asset].abs())
            .fold(1.0, f64::max);
        for (asset, cost) in allowed.map(|asset| (asset, self.mandate.steepest_cost(asset))) {
            ensure!(
                cost <= limit,
                "trading {} costs {}, which dwarfs every return; to forbid a trade, exclude the asset or bound its weight",
                self.names.label(asset),
                Number(cost)
            );
        }
        Ok(())
    }

    /// Constraints that are valid but may not do what the caller expects.
    pub fn warnings(&self) -> Vec<String> {
        let mandate = self.mandate;
        let mut warnings = Vec::new();
        let free = |asset: &usize| mandate.is_free_to_choose(*asset);
        let forced = mandate.groups.iter().filter(|group| group.min_held > 0);
        let counted = (0..self.assets())
            .find(|asset| free(asset) && (mandate.min_held > 1 || mandate.required[*asset]))
            .or_else(|| forced.flat_map(|group| group.assets.iter().copied()).find(free));
        if let Some(asset) = counted {
            warnings.push(format!(
                "{} has a minimum weight of 0, so it can count as held at weight 0: a least \
                 number of holdings or a required asset takes effect only with a positive minimum weight",
                self.names.label(asset)
            ));
        }
        for (what, weights) in [("benchmark", &mandate.benchmark), ("holdings", &mandate.holdings)]
        {
            let total = weights.as_ref().map_or(1.0, |weights| weights.iter().sum());
            if (total - 1.0).abs() > 1e-4 {
                warnings.push(format!("the weights of the {what} sum to {}, not 1", Number(total)));
            }
        }
        if mandate.holdings.is_none()
            && (mandate.turnover_limit.is_some() || mandate.costs.is_some())
        {
            warnings
                .push("no holdings are set, so turnover and costs are counted from cash".into());
        }
        warnings
    }
}
