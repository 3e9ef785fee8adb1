//! Adams–Bashforth–Moulton methods: predict, evaluate, correct, evaluate.
//!
//! The coefficients assume equal steps, so RK4 takes the first steps, any short one, and the
//! first after a jump. Those few steps cost no order, even at order 5.

use std::marker::PhantomData;

use super::explicit::Explicit;
use super::rows::{Row, combine, place};
use super::settings::method;
use super::step::{END, SLOTS};
use super::{Formula, RightHandSide, Rk4, Scheme, Step};
use crate::error::TableauDefect;
use crate::scalar::Lane;
use crate::system::Vector;

type Starter = Explicit<Rk4>;

/// The slot of the slope at the predicted state.
const PREDICTED: usize = 1;
/// The slots of the slopes before the present one start here, the latest first.
const EARLIER: usize = Starter::SLOTS;

/// The weights of a method, as many of each kind as its order.
pub trait Coefficients {
    /// For the present slope, then the earlier ones.
    const PREDICTOR: &[f64];
    /// For the predicted slope, the present one, then the earlier ones.
    const CORRECTOR: &[f64];
}

/// The formula with the coefficients `M`.
#[derive(Debug)]
pub struct Adams<M>(PhantomData<M>);

impl<M: Coefficients> Adams<M> {
    const EARLIER_SLOPES: usize = M::PREDICTOR.len() - 1;
}

impl<M: Coefficients> Formula for Adams<M> {
    const SLOTS: usize = EARLIER + Self::EARLIER_SLOPES;
    const TERMS: usize = 3;
    const ERROR_ORDER: u32 = 0;
    const DEFECT: Option<TableauDefect> = None;
    const MULTISTEP: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attempt<L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
    ) -> u64 {
        if !step.whole || step.history < Self::EARLIER_SLOPES {
            return Starter::attempt(step, system);
        }
        combine::<Predictor<M>, L, V>(&mut step.stage, &step.y, step.h, &step.k);
        system.slope(step.end, step.stage.as_ref(), step.k[PREDICTED].as_mut());
        combine::<Corrector<M>, L, V>(&mut step.next, &step.y, step.h, &step.k);
        system.slope(step.end, step.next.as_ref(), step.k[END].as_mut());
        2
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance<L: Lane, V: Vector<L>>(step: &mut Step<L, V>) {
        for slot in (EARLIER + 1..Self::SLOTS).rev() {
            step.move_slot(slot - 1, slot);
        }
        step.move_slot(0, EARLIER);
        step.history = if step.whole { step.history + 1 } else { 0 };
        step.advance();
    }
}

struct Predictor<M>(PhantomData<M>);

impl<M: Coefficients> Row for Predictor<M> {
    const WEIGHTS: [f64; SLOTS] = {
        let mut row = place(M::PREDICTOR.split_at(1).1, EARLIER);
        row[0] = M::PREDICTOR[0];
        row
    };
    const NEWEST: usize = 0;
}

struct Corrector<M>(PhantomData<M>);

impl<M: Coefficients> Row for Corrector<M> {
    const WEIGHTS: [f64; SLOTS] = {
        let mut row = place(M::CORRECTOR.split_at(2).1, EARLIER);
        (row[PREDICTED], row[0]) = (M::CORRECTOR[0], M::CORRECTOR[1]);
        row
    };
    const NEWEST: usize = PREDICTED;
}

macro_rules! adams {
    ($Method:ident, $order:literal, [$($predictor:literal),*], [$($corrector:literal),*] / $denominator:literal) => {
        method! {
            #[doc = concat!("The Adams–Bashforth–Moulton predictor-corrector of order ", $order, ".")]
            ///
            /// RK4 starts it, and takes any step that is cut short. Between steps its solution is
            /// a Hermite cubic, whose error falls as h⁴.
            $Method: fixed
        }

        impl Coefficients for $Method {
            const PREDICTOR: &[f64] = &[$($predictor as f64 / $denominator as f64),*];
            const CORRECTOR: &[f64] = &[$($corrector as f64 / $denominator as f64),*];
        }

        impl Scheme for $Method {
            type Formula = Adams<Self>;
        }
    };
}

adams!(Abm2, 2, [3, -1], [1, 1] / 2);
adams!(Abm3, 3, [23, -16, 5], [5, 8, -1] / 12);
adams!(Abm4, 4, [55, -59, 37, -9], [9, 19, -5, 1] / 24);
adams!(Abm5, 5, [1901, -2774, 2616, -1274, 251], [251, 646, -264, 106, -19] / 720);
