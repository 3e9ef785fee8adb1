//! Where the eigenvalues along a branch cross the imaginary axis.

use super::Equilibrium;
use super::balance::{Balance, Point};

/// The crossings between two neighbouring points, in order, and whether each is of a complex pair.
/// That of a fold is left out.
pub(super) fn changes_of_stability(
    balance: &Balance<'_>,
    [(a, first), (b, second)]: [(&Point, &Equilibrium); 2],
) -> Vec<(Point, bool)> {
    let (before, after) = (first.unstable_directions(), second.unstable_directions());
    let mut changes = Vec::new();
    let at_fold = a.is_fold || b.is_fold;
    if at_fold && before.abs_diff(after) == 1 {
        return changes;
    }
    // The real part of the eigenvalue of each rank is continuous, and changes sign.
    for rank in before.min(after)..before.max(after) {
        let ends = first.eigenvalues().get(rank).zip(second.eigenvalues().get(rank));
        if ends.is_none_or(|(x, y)| (x.re - y.re).abs() < 100.0 * first.noise()) {
            continue;
        }
        let value =
            |point: &Point| balance.equilibrium(point).ok()?.eigenvalues().get(rank).copied();
        let growth = |point: &Point| value(point).map_or(f64::NAN, |value| value.re);
        if let Some(point) = balance.locate(a, b, &growth)
            && let Some(value) = value(&point)
            && (value.im > 0.0 || (value.im == 0.0 && !at_fold))
        {
            changes.push((point, value.im > 0.0));
        }
    }
    let progress = |point: &Point| (point.knob() - a.knob()).abs();
    changes.sort_by(|x, y| progress(&x.0).total_cmp(&progress(&y.0)));
    // Identical patches cross together.
    changes.dedup_by(|x, y| x.1 == y.1 && (x.0.knob() - y.0.knob()).abs() < 1e-9);
    changes
}
