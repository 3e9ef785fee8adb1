//! Fixed steps in lanes. All lanes are at the same time after each step.

use super::batch::Batch;
use super::lane_model::LaneModel;
use super::reduction::Reduction;
use crate::compartmental::Model;
use crate::methods::{Formula, Method};
use crate::scalar::{Lane, Number};
use crate::solve::{FixedGrid, FormulaOf};
use crate::system::{State, Vector};

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>, L: Lane + Number>
    Batch<'_, '_, M, Y, Me, R, L>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve_fixed<V: Vector<L>>(mut self, grid: FixedGrid) {
        let (span, zero) = (self.worker.span, self.zero);
        let (mut inputs, mut start) = (self.inputs(), self.state::<V>());
        let (mut step, mut interpolant) = (self.step::<V>(), self.interpolant());
        loop {
            let lanes = self.load(u64::MAX, &mut inputs, start.as_mut());
            if lanes == 0 {
                return;
            }
            let system = LaneModel { model: self.prototype, parameters: &inputs.parameters, span };
            let (mut t, mut grid) = (span.0, grid);
            step.t = zero.splat(t);
            step.y.clone_from(&start);
            step.restart(&system);
            self.worker.reduction.begin(&mut self.accumulator, lanes, step.t, start.as_ref());
            while t != span.1 {
                (t, step.whole) = grid.choose_end(t, span.1);
                step.set_end(zero.splat(t));
                FormulaOf::<Me>::attempt(&mut step, &system);
                self.observe(lanes, &mut step, &mut interpolant, &system);
                FormulaOf::<Me>::advance(&mut step);
            }
            self.unload(lanes, 0, &inputs, &step);
        }
    }
}
