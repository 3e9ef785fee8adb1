//! A function that is a straight line on each of its pieces.

use std::sync::Arc;

/// The line that holds from `start` until the next piece.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub start: f64,
    pub value: f64,
    pub slope: f64,
}

/// Pieces whose starts rise.
#[derive(Clone, Debug, PartialEq)]
pub struct Piecewise(pub Arc<[Piece]>);

impl Piecewise {
    /// The piece that holds at `time`, unless that is before the first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn piece_at(&self, time: f64) -> Option<&Piece> {
        // A solver stays in one piece for many steps, so a short search by branches is well predicted.
        if self.0.len() <= 8 {
            self.0.iter().rfind(|piece| piece.start <= time)
        } else {
            self.0[..self.0.partition_point(|piece| piece.start <= time)].last()
        }
    }

    /// The slope of each piece.
    pub(crate) fn derivative(&self) -> Self {
        Self(
            self.0.iter().map(|piece| Piece { value: piece.slope, slope: 0.0, ..*piece }).collect(),
        )
    }
}
