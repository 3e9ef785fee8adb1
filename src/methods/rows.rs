//! Weighted sums of stages. The weights are constants, so zeros cost nothing.

use std::marker::PhantomData;

use super::long_states::{self, LONG};
use super::step::SLOTS;
use crate::scalar::Lane;
use crate::system::Vector;

/// A weight for each slot of a step.
pub trait Row {
    const WEIGHTS: [f64; SLOTS];

    /// The slot that is computed last, and so is added last.
    const NEWEST: usize = {
        let mut slot = SLOTS - 1;
        while slot > 0 && Self::WEIGHTS[slot] == 0.0 {
            slot -= 1;
        }
        slot
    };
}

/// `weights` put in the slots from `first` on.
pub const fn place(weights: &[f64], first: usize) -> [f64; SLOTS] {
    let (mut row, mut index) = ([0.0; SLOTS], 0);
    while index < weights.len() && first + index < SLOTS {
        row[first + index] = weights[index];
        index += 1;
    }
    row
}

/// Row `index`, or nothing if there is none: unused rows are evaluated too.
pub const fn row_or_empty<'a>(rows: &[&'a [f64]], index: usize) -> &'a [f64] {
    if index < rows.len() { rows[index] } else { &[] }
}

/// Runs `body` for each slot for which the constant `condition` holds, with `slot` a constant.
macro_rules! each_slot {
    ($slot:ident if $condition:expr, $body:block) => {
        each_slot!([0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24], $slot if $condition, $body)
    };
    ([$($value:literal)*], $slot:ident if $condition:expr, $body:block) => {
        $({
            const $slot: usize = $value;
            #[allow(clippy::absurd_extreme_comparisons)]
            if const { $condition } $body
        })*
    };
}
pub(super) use each_slot;

/// The slots that a row uses.
pub struct Terms<'a, R, L, V> {
    k: &'a [V; SLOTS],
    first: usize,
    /// The slots cut to one length, so that loops over them need no bounds checks. Arrays do without,
    /// since this list would be most of the work of compiling a step.
    cut: Option<[&'a [L]; SLOTS]>,
    row: PhantomData<R>,
}

impl<'a, R: Row, L: Lane, V: Vector<L>> Terms<'a, R, L, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(k: &'a [V; SLOTS], length: usize) -> Self {
        let mut cut = None;
        if const { V::LENGTH.is_none() } {
            let slots = cut.insert([&[][..]; SLOTS]);
            each_slot!(J if R::WEIGHTS[J] != 0.0 || J == R::NEWEST, {
                slots[J] = &k[J].as_ref()[..length];
            });
        }
        Self { k, first: 0, cut, row: PhantomData }
    }

    /// The same terms for `length` components from `first` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn part(&self, first: usize, length: usize) -> Self {
        let mut cut = None;
        if const { V::LENGTH.is_none() }
            && let Some(whole) = self.cut
        {
            let slots = cut.insert(whole);
            each_slot!(J if R::WEIGHTS[J] != 0.0 || J == R::NEWEST, {
                slots[J] = &slots[J][first..][..length];
            });
        }
        Self { k: self.k, first: self.first + first, cut, row: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(&self, slot: usize, i: usize) -> L {
        if const { V::LENGTH.is_none() }
            && let Some(slots) = &self.cut
        {
            slots[slot][i]
        } else {
            self.k[slot].as_ref()[self.first + i]
        }
    }

    /// The weighted sum of component `i` without the newest term, if there are others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn older(&self, i: usize) -> Option<L> {
        let mut sum = None;
        each_slot!(J if R::WEIGHTS[J] != 0.0 && J != R::NEWEST, {
            sum = Some(add_term(sum, self.get(J, i), const { R::WEIGHTS[J] }));
        });
        sum
    }

    /// The weighted sum of component `i`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sum(&self, i: usize) -> L {
        add_term(self.older(i), self.get(R::NEWEST, i), const { R::WEIGHTS[R::NEWEST] })
    }

    /// `base + scale * self.sum(i)`, arranged so that only one product and one sum wait for the
    /// newest stage.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn onto(&self, i: usize, base: L, scale: L) -> L {
        let settled = match self.older(i) {
            Some(older) => older.times_plus(scale, base),
            None => base,
        };
        let weight = scale * scale.splat(const { R::WEIGHTS[R::NEWEST] });
        self.get(R::NEWEST, i).times_plus(weight, settled)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add_term<L: Lane>(sum: Option<L>, value: L, weight: f64) -> L {
    match sum {
        Some(sum) => value.times_plus(value.splat(weight), sum),
        None => value * value.splat(weight),
    }
}

/// `out = base + scale * Σ weight * k`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn combine<R: Row, L: Lane, V: Vector<L>>(out: &mut V, base: &V, scale: L, k: &[V; SLOTS]) {
    if const { V::MAY_BE_LONG } && base.as_ref().len() >= LONG {
        return long_states::combine::<R, L, V>(out, base, scale, k);
    }
    let out = out.as_mut();
    let (base, terms) = (&base.as_ref()[..out.len()], Terms::<R, L, V>::of(k, out.len()));
    for i in 0..out.len() {
        out[i] = terms.onto(i, base[i], scale);
    }
}

/// `out = scale * Σ weight * k`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn weigh<R: Row, L: Lane, V: Vector<L>>(out: &mut V, scale: L, k: &[V; SLOTS]) {
    let out = out.as_mut();
    let terms = Terms::<R, L, V>::of(k, out.len());
    #[allow(clippy::needless_range_loop)]
    for i in 0..out.len() {
        out[i] = scale * terms.sum(i);
    }
}
