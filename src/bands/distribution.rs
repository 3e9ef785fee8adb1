//! The values that one compartment took at one time, of either sign.

use super::histogram::Histogram;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Distribution {
    /// The magnitudes of the negative values, which are rare: a solver's error about zero.
    pub negative: Option<Box<Histogram>>,
    pub zeros: u32,
    pub positive: Option<Box<Histogram>>,
}

impl Distribution {
    /// Adds finite values.
    pub fn add(&mut self, values: &[f64]) {
        // Floats of one sign are ordered by size as their bits are.
        let widen = |(low, high): (u64, u64), bits: u64| (low.min(bits), high.max(bits));
        let (low, high) = values.iter().map(|value| value.to_bits()).fold((u64::MAX, 0), widen);
        let (low, high) = (f64::from_bits(low), f64::from_bits(high));

        let kind =
            |value: f64| (value == 0.0, value.is_sign_negative(), Histogram::sum_index(value));
        if kind(low) != kind(high) {
            values.iter().for_each(|&value| self.add(&[value]));
        } else if low == 0.0 {
            self.zeros += values.len() as u32;
        } else {
            let side = if low < 0.0 { &mut self.negative } else { &mut self.positive };
            let (least, greatest) = (low.abs(), high.abs());
            let histogram = side.get_or_insert_with(|| Histogram::spanning(least, greatest));
            histogram.add(values, least, greatest);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.zeros += other.zeros;
        for sides in [(&mut self.negative, &other.negative), (&mut self.positive, &other.positive)]
        {
            match sides {
                (Some(side), Some(other)) => side.merge(other),
                (side @ None, other) => side.clone_from(other),
                (Some(_), None) => {}
            }
        }
    }

    pub fn len(&self) -> u64 {
        len(self.negative.as_deref()) + u64::from(self.zeros) + len(self.positive.as_deref())
    }

    /// There must be a value.
    pub fn mean(&self) -> f64 {
        let count = self.len();
        let share = |side: Option<&Histogram>| side.map_or(0.0, |side| side.sum_over(count as f64));
        let mean = share(self.positive.as_deref()) - share(self.negative.as_deref());
        mean.max(self.order_statistic(0)).min(self.order_statistic(count - 1))
    }

    /// Interpolates between the two nearest values in order. There must be a value.
    pub fn quantile(&self, probability: f64) -> f64 {
        let position = probability * (self.len() - 1) as f64;
        let (below, above) =
            (self.order_statistic(position as u64), self.order_statistic(position.ceil() as u64));
        let weight = position.fract();
        (below * (1.0 - weight) + above * weight).clamp(below, above)
    }

    /// The least of some whole numbers that this share of them do not exceed. There must be a value.
    pub fn count_quantile(&self, probability: f64) -> f64 {
        // 0.07 × 100 rounds to just over 7.
        let covered = (probability * self.len() as f64 * (1.0 - 4.0 * f64::EPSILON)).ceil();
        // A narrow bucket starts at its one whole number.
        self.order_statistic((covered as u64).saturating_sub(1)).trunc()
    }

    fn order_statistic(&self, rank: u64) -> f64 {
        let negatives = len(self.negative.as_deref());
        let not_positive = negatives + u64::from(self.zeros);
        match (&self.negative, &self.positive) {
            (Some(negative), _) if rank < negatives => {
                -negative.order_statistic(negatives - 1 - rank)
            }
            (_, Some(positive)) if rank >= not_positive => {
                positive.order_statistic(rank - not_positive)
            }
            _ => 0.0,
        }
    }
}

fn len(side: Option<&Histogram>) -> u64 {
    side.map_or(0, Histogram::len)
}
