//! Copies between a step on the heap and one in arrays, which can stay in registers.

use super::rows::each_slot;
use super::{END, Formula, Step};
use crate::scalar::Lane;
use crate::system::Vector;

impl<L: Lane> Step<L, Vec<L>> {
    /// All that an attempt with the formula `F` reads.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy_in<F: Formula, V: Vector<L>>(&self) -> Step<L, V> {
        let Self { t, end, h, whole, history, .. } = *self;
        let blank = V::filled(self.y.len(), t.splat(0.0));
        let (y, k, next) = (V::copy_of(&self.y), blank.repeated(), blank.clone());
        let mut copy = Step { t, end, h, y, next, stage: blank, k, whole, history };
        each_slot!(S if S == 0 || (F::MULTISTEP && S < F::SLOTS), {
            copy.k[S] = V::copy_of(&self.k[S]);
        });
        copy
    }

    /// Takes what changes from one step to the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy_start<V: Vector<L>>(&mut self, from: &Step<L, V>) {
        (self.t, self.end, self.history) = (from.t, from.end, from.history);
        copy(&from.y, &mut self.y);
        copy(&from.k[0], &mut self.k[0]);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy_end<V: Vector<L>>(&mut self, from: &Step<L, V>) {
        copy(&from.next, &mut self.next);
        copy(&from.k[END], &mut self.k[END]);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy_stages<F: Formula, V: Vector<L>>(&mut self, from: &Step<L, V>) {
        copy(&from.stage, &mut self.stage);
        each_slot!(S if S > 0 && S < F::SLOTS, {
            copy(&from.k[S], &mut self.k[S]);
        });
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn copy<L: Lane>(from: &impl Vector<L>, to: &mut [L]) {
    let from = from.as_ref();
    for (to, &from) in to[..from.len()].iter_mut().zip(from) {
        *to = from;
    }
}
