//! A value that changes with time, in steps or along straight lines.

use crate::error::{Result, require, require_finite};
use crate::scalar::{Num, Number, Piece, Piecewise};

/// How a parameter changes with time. Attach it with [`Scheduled::with`](super::Scheduled::with).
///
/// ```
/// use epiode::compartmental::Schedule;
///
/// let lockdown = Schedule::steps([(30.0, 0.4), (90.0, 1.0)])?.relative();
/// assert_eq!([0.0, 30.0, 90.0].map(|day| lockdown.value_at(day, 0.5)), [0.5, 0.2, 0.5]);
///
/// let coverage = Schedule::linear([(2004.0, 0.0), (2012.0, 0.5), (2020.0, 0.75)])?;
/// assert_eq!(coverage.value_at(2008.0, 0.0), 0.25);
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Schedule {
    pieces: Piecewise,
    interpolated: bool,
    relative: bool,
}

impl Schedule {
    /// Takes each `(time, value)` from that time on. Before the first, the parameter keeps the
    /// model's own value.
    ///
    /// # Errors
    /// If there are no points, a number is not finite, or the times do not rise.
    pub fn steps(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let pieces = Piecewise(level_pieces(points)?.into());
        Ok(Self { pieces, interpolated: false, relative: false })
    }

    /// Joins the points `(time, value)` by straight lines. The first value holds before them and
    /// the last after them.
    ///
    /// # Errors
    /// If there are no points, a number or a slope is not finite, or the times do not rise.
    pub fn linear(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let mut pieces = level_pieces(points)?;
        for next in 1..pieces.len() {
            let (from, to) = (pieces[next - 1], pieces[next]);
            let slope = (to.value - from.value) / (to.start - from.start);
            require_finite("the time between a schedule's points", to.start - from.start)?;
            require_finite("a schedule's slope", slope)?;
            require_finite("a schedule's value", from.value + slope * (to.start - from.start))?;
            pieces[next - 1].slope = slope;
        }
        Ok(Self { pieces: Piecewise(pieces.into()), interpolated: true, relative: false })
    }

    /// Makes the values factors on the model's own value, which can then still be fitted or varied.
    pub fn relative(self) -> Self {
        Self { relative: true, ..self }
    }

    /// The value at `time` of a parameter whose own value is `own`.
    #[must_use]
    pub fn value_at(&self, time: f64, own: f64) -> f64 {
        if time.is_nan() { time } else { self.line_at(time, own).0 }
    }

    /// That value, and its slope.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn line_at(&self, time: f64, own: f64) -> (f64, f64) {
        let (value, slope) = match self.pieces.piece_at(time) {
            Some(piece) if piece.slope == 0.0 => (piece.value, 0.0),
            Some(piece) => (piece.value + piece.slope * (time - piece.start), piece.slope),
            None => (self.before(own), 0.0),
        };
        if self.relative { (value * own, slope * own) } else { (value, slope) }
    }

    /// Whether the value is constant between the points.
    pub(crate) fn is_stepped(&self) -> bool {
        !self.interpolated
    }

    /// The times of the points, rising.
    pub(super) fn corners(&self) -> impl Iterator<Item = f64> {
        self.pieces.0.iter().map(|piece| piece.start)
    }

    /// The least and the greatest value at the points.
    pub(super) fn extremes(&self, own: f64) -> [f64; 2] {
        let values = self.corners().map(|time| self.value_at(time, own));
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn evaluate<N: Number>(&self, time: Num<N>, own: Num<N>) -> Num<N> {
        let value = Num(time.0.look_up(&self.pieces, self.before(own.0)));
        if self.relative { value * own } else { value }
    }

    /// The value or factor that holds until the first point.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn before<N: Number>(&self, own: N) -> N {
        match (self.interpolated, self.relative) {
            (true, _) => own.constant(self.pieces.0[0].value),
            (false, true) => own.constant(1.0),
            (false, false) => own,
        }
    }
}

fn level_pieces(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Vec<Piece>> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (start, value) in points {
        require_finite("a schedule's time", start)?;
        require_finite("a schedule's value", value)?;
        let rises = pieces.last().is_none_or(|last| last.start < start);
        require(rises, "a schedule's time", start, "later than the one before it")?;
        pieces.push(Piece { start, value, slope: 0.0 });
    }
    require(!pieces.is_empty(), "the number of a schedule's points", 0.0, "at least 1")?;
    Ok(pieces)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, Simd, dispatch};

    use super::*;
    use crate::scalar::{Lane, Lanes};

    fn in_lanes<S: Simd>(simd: S, schedule: &Schedule) {
        let time_of = |lane: usize| [2.5, -1.0, 1.0, 0.5, 9.0][lane % 5];
        let mut times = Lanes::<S, 2>::zero(simd);
        (0..Lanes::<S, 2>::COUNT).for_each(|lane| times.set(lane, time_of(lane)));
        let values = schedule.evaluate(Num(times), Num(times.constant(7.0))).0;
        for lane in 0..Lanes::<S, 2>::COUNT {
            assert_eq!(values.get(lane), schedule.value_at(time_of(lane), 7.0));
        }
    }

    #[test]
    fn lanes_at_different_times_each_get_their_own_piece() {
        let points = [(0.0, 1.0), (1.0, 3.0), (2.0, 3.0), (3.0, -1.0)];
        for schedule in [Schedule::steps(points), Schedule::linear(points).map(Schedule::relative)]
        {
            let schedule = schedule.unwrap();
            dispatch!(Level::new(), simd => in_lanes(simd, &schedule));
        }
    }
}
