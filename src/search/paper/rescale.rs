//! Algorithm 1: from any weights to weights that meet the budget and the bounds.

use super::Bounds;

/// Weights that sum to less than this give no proportions to keep, and so share equally.
const NOTHING: f64 = 1e-6;

/// What Rescale did to each weight x that it did not cap: offset + scale·x.
#[derive(Clone, Copy)]
pub struct Affine {
    pub offset: f64,
    pub scale: f64,
}

/// Gives each weight ε and its proportion of the rest. While any is then above δ, those are capped
/// and the others are rescaled to what is left. Needs Kε ≤ 1 ≤ Kδ.
pub fn rescale(weights: &mut [f64], Bounds { buy_in, cap }: Bounds) -> Affine {
    let mut whole = Affine { offset: 0.0, scale: 1.0 };
    // A weight at `limit` is capped. In the first pass, none is.
    let (mut limit, mut capped) = (f64::INFINITY, 0);
    let mut total: f64 = weights.iter().sum();
    while capped < weights.len() {
        let open = (weights.len() - capped) as f64;
        let free = (1.0 - open * buy_in - capped as f64 * cap).max(0.0);
        let (offset, scale) =
            if total > NOTHING { (buy_in, free / total) } else { (buy_in + free / open, 0.0) };
        whole = Affine { offset: offset + scale * whole.offset, scale: scale * whole.scale };
        let mut exceeded = false;
        for weight in weights.iter_mut() {
            let scaled = if *weight < limit { offset + scale * *weight } else { cap };
            exceeded |= scaled > cap;
            *weight = if scaled > cap { cap } else { scaled };
        }
        if !exceeded {
            break;
        }
        limit = cap;
        capped = weights.iter().filter(|&&weight| weight >= cap).count();
        total = weights.iter().filter(|&&weight| weight < cap).sum();
    }
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_rescaled<const K: usize>(mut weights: [f64; K], bounds: [f64; 2], to: [f64; K]) {
        rescale(&mut weights, Bounds { buy_in: bounds[0], cap: bounds[1] });
        assert!(weights.iter().zip(to).all(|(a, b)| (a - b).abs() < 1e-15), "{weights:?}");
    }

    #[test]
    fn shares_what_the_buy_ins_leave() {
        assert_rescaled([1.2, 0.4], [0.1, 1.0], [0.7, 0.3]);
        assert_rescaled([0.0, 0.0], [0.0, 1.0], [0.5, 0.5]);
    }

    #[test]
    fn a_capped_asset_gives_up_its_buy_in() {
        assert_rescaled([5.0, 2.0, 0.0], [0.1, 0.5], [0.5, 0.325, 0.175]);
    }

    #[test]
    fn capping_repeats() {
        assert_rescaled([6.0, 3.0, 1.0], [0.0, 0.4], [0.4, 0.4, 0.2]);
        assert_rescaled([1.0, 0.0, 0.0, 0.0], [0.0, 0.25], [0.25; 4]);
    }
}
