//! Keeping a short array's steps in scalar registers.
//!
//! Such steps are one chain of dependent operations. LLVM's SLP vectoriser, which counts operations
//! and not their latency, packs pairs of components into vectors, and the shuffling makes the chain
//! half as long again. It starts from stores to neighbouring addresses, from the operands of
//! branches and from values that loops carry; the functions here hide those from it. None changes any value.

use std::hint::black_box;
use std::sync::atomic::{Ordering, compiler_fence};

use super::rows::each_slot;
use super::{END, Step};
use crate::error::Result;
use crate::scalar::{Lane, Real};
use crate::system::Vector;

impl<L: Lane, V: Vector<L>> Step<L, V> {
    /// Longer states gain from vectors.
    const IS_SHORT: bool = L::COUNT == 1 && matches!(V::LENGTH, Some(..=8));

    /// Replaces the start and its slope by copies, once the first stage has used them. The rest of the
    /// step needs them too, so they would otherwise reach that stage by way of the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_start_aside(&mut self) {
        if const { Self::IS_SHORT } {
            hide(&mut self.y);
            hide(&mut self.k[0]);
        }
    }
}

impl<T: Real, V: Vector<T>> Step<T, V> {
    /// Lets `work` take steps that use the first `slots` slots. If it fails, only the start of its
    /// last step is kept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn in_registers<R>(
        &mut self,
        slots: usize,
        work: impl FnOnce(&mut Self) -> Result<R>,
    ) -> Result<R> {
        if const { !Self::IS_SHORT } {
            return work(self);
        }
        let mut copy = self.clone();
        // Were the two outcomes to share any code, the stages would be loaded and carried round the loop.
        let result = match work(&mut copy) {
            Ok(result) => result,
            Err(error) => {
                self.take_start(&copy);
                return Err(error);
            }
        };
        self.take_start(&copy);
        (self.end, self.h) = (copy.end, copy.h);
        (self.whole, self.history) = (copy.whole, copy.history);
        store_apart(&mut self.next, &copy.next);
        store_apart(&mut self.stage, &copy.stage);
        each_slot!(S if S > 0 && S <= END, {
            if S < slots || S == END {
                store_apart(&mut self.k[S], &copy.k[S]);
            }
        });
        Ok(result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_start(&mut self, other: &Self) {
        self.t = other.t;
        store_apart(&mut self.y, &other.y);
        store_apart(&mut self.k[0], &other.k[0]);
    }

    /// Lets `judge` branch on the step's end and on the stages in the first `slots` slots.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn inspect<R>(&mut self, slots: usize, judge: impl FnOnce(&Self) -> R) -> R {
        if const { !Self::IS_SHORT } {
            return judge(self);
        }
        // Hiding a value costs a store and a load. The next step cannot begin before the end slope is
        // known, so only a copy of that slope is hidden; the state can afford it if the step
        // waits for its error anyway.
        if slots > 0 {
            hide(&mut self.next);
        }
        let mut copy = self.clone();
        if slots == 0 {
            hide(&mut copy.next);
        }
        each_slot!(S if S > 0 && S < END, {
            if S < slots {
                hide(&mut copy.k[S]);
            }
        });
        hide(&mut copy.k[END]);
        judge(&copy)
    }
}

/// The fences cost no instruction.
#[cfg_attr(not(debug_assertions), inline(always))]
fn store_apart<T: Copy, V: Vector<T>>(to: &mut V, from: &V) {
    for (to, &from) in to.as_mut().iter_mut().zip(from.as_ref()) {
        *to = from;
        compiler_fence(Ordering::SeqCst);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn hide<T: Copy>(values: &mut impl Vector<T>) {
    for value in values.as_mut() {
        *value = black_box(*value);
    }
}
