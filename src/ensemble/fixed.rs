//! Fixed steps in lanes. All runs keep time together.

use super::batch::Batch;
use super::reduction::{Rates, Reduction};
use crate::compartmental::Model;
use crate::methods::{Formula, Method};
use crate::scalar::{Lane, Number};
use crate::solve::{FormulaOf, Grid};
use crate::system::{State, Vector};

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>, L: Lane + Number>
    Batch<'_, '_, M, Y, Me, R, L>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve_fixed<V: Vector<L>>(mut self, grid: Grid) {
        let (span, zero) = (self.worker.span, self.zero);
        let (mut inputs, mut start) = (self.inputs(), self.state::<V>());
        let (mut step, mut interpolant) = (self.step::<V>(), self.interpolant());
        loop {
            let lanes = self.load(u64::MAX, &mut inputs, start.as_mut());
            if lanes == 0 {
                return;
            }
            let rates = Rates { model: self.lead, parameters: &inputs.parameters, span };
            let (mut t, mut grid) = (span.0, grid);
            step.t = zero.splat(t);
            step.y.clone_from(&start);
            step.restart(&rates);
            self.worker.reduction.begin(&mut self.tally, lanes, step.t, start.as_ref());
            while t != span.1 {
                (t, step.whole) = grid.aim(t, span.1);
                step.aim_at(zero.splat(t));
                FormulaOf::<Me>::attempt(&mut step, &rates);
                self.follow(lanes, &mut step, &mut interpolant, &rates);
                FormulaOf::<Me>::advance(&mut step);
            }
            self.unload(lanes, 0, &inputs, &step);
        }
    }
}
