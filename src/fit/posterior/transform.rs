//! Bounds as a change of variable.

/// The map from the real line onto one unknown's range: logistic between two bounds, exponential
/// beside one, and a shift with none. It takes 0 to `centre`, so it loses no digits there however
/// far off the bounds are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transform {
    pub lower: f64,
    pub centre: f64,
    pub upper: f64,
}

impl Transform {
    /// The unknown's value, and its derivative in `u`.
    pub fn at(self, u: f64) -> (f64, f64) {
        let Self { lower, centre, upper } = self;
        if lower.is_infinite() && upper.is_infinite() {
            return (centre + u, 1.0);
        }
        if u > 0.0 {
            let (mirrored, slope) = Self { lower: -upper, centre: -centre, upper: -lower }.at(-u);
            return (-mirrored, slope);
        }
        let (below, above) = (centre - lower, upper - centre);
        let divisor = below.recip() + u.exp() / above;
        let share = u.exp() * (below.recip() + above.recip()) / divisor;
        // The nearer of the centre and the bound is the origin that keeps more digits.
        let value = match share < 0.5 && lower.is_finite() {
            true => lower + below * share,
            false => centre + u.exp_m1() / divisor,
        };
        (value, share / divisor)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn transforms_are_logistic_exponential_or_shifts() {
        let open = f64::INFINITY;
        for u in [-300.0, -3.0, -0.1, 0.0, 0.2, 4.0, 30.0f64] {
            let odds = u.exp() / 3.0;
            let cases = [
                ((0.0, 0.5, 2.0), 2.0 * odds / (1.0 + odds), 2.0 * odds / (1.0 + odds).powi(2)),
                ((0.0, 0.5, open), 0.5 * u.exp(), 0.5 * u.exp()),
                ((-open, -2.0, 0.0), -2.0 * (-u).exp(), 2.0 * (-u).exp()),
                ((-open, 7.0, open), 7.0 + u, 1.0),
            ];
            for ((lower, centre, upper), value, slope) in cases {
                let found = Transform { lower, centre, upper }.at(u);
                assert_relative_eq!(found.0, value, max_relative = 1e-13, epsilon = 0.0);
                assert_relative_eq!(found.1, slope, max_relative = 1e-13, epsilon = 0.0);
            }
        }
        let wide = Transform { lower: -2e100, centre: 1.0, upper: 2e100 };
        assert_relative_eq!(wide.at(1e-103).0, 1.001, max_relative = 1e-14);
    }
}
