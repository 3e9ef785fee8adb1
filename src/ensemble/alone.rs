//! Solving one run by itself.
//!
//! Few runs need this, so the model's type is erased. `Auto`'s solver is then compiled with the library.

use super::reduction::DenseStep;
use crate::error::Result;
use crate::hybrid::Stretch;
use crate::methods::{Auto, Formula, Implicit, Method, Scheme, Settings, Step};
use crate::scalar::Real;
use crate::solve::{FormulaOf, Ivp};
use crate::support::sealed::Sealed;
use crate::system::{Aligned, OdeSystem};

pub(super) type Problem<'a> = Ivp<'a, dyn OdeSystem + 'a, Vec<f64>>;

/// What is told of each step of a run.
pub(super) trait Witness {
    fn jump(&mut self, t: f64, y: &[f64], moved: &[(usize, f64)]);
    /// Returns whether it needs the step's interpolant.
    fn step(&mut self, step: &Step<f64, Aligned<f64>>) -> bool;
    /// `locked` is the step's stretch, if any switch is locked there.
    fn interpolant(&mut self, dense: &DenseStep<'_, f64, Aligned<f64>>, locked: Option<&Stretch>);
}

/// The state at the span's end.
#[inline]
pub(super) fn solve<Me: Method>(
    problem: &Problem<'_>,
    method: &Me,
    length: usize,
    witness: Option<&mut dyn Witness>,
) -> Result<Vec<f64>> {
    if const { matches!(Me::Scheme::IMPLICIT, Implicit::WhenStiff) } {
        follow_auto(problem, method.settings::<f64>(length)?, witness)
    } else {
        follow(problem, method.clone(), witness)
    }
}

#[inline(never)]
fn follow_auto(
    problem: &Problem<'_>,
    settings: Settings<'_>,
    witness: Option<&mut dyn Witness>,
) -> Result<Vec<f64>> {
    follow(problem, AutoWith(settings), witness)
}

fn follow<Me: Method>(
    problem: &Problem<'_>,
    method: Me,
    witness: Option<&mut dyn Witness>,
) -> Result<Vec<f64>> {
    let mut integrator = problem.integrator(method)?;
    let Some(witness) = witness else {
        integrator.finish()?;
        return Ok(integrator.state().clone());
    };
    loop {
        for jump in integrator.hybrid().map_or(&[][..], |hybrid| &hybrid.jumps) {
            witness.jump(integrator.time(), integrator.state(), &jump.moved);
        }
        if !integrator.step()? {
            return Ok(integrator.state().clone());
        }
        if witness.step(integrator.bare_step()) {
            let stretch = integrator.hybrid().map(|hybrid| hybrid.last.clone());
            let (step, interpolant) = integrator.last_step()?;
            let dense = DenseStep { step, interpolant, terms: FormulaOf::<Me>::TERMS };
            witness.interpolant(&dense, stretch.as_deref().filter(|own| !own.regime.is_free()));
        }
    }
}

/// `Auto` with settings that have been checked, whatever form its tolerances were given in.
#[derive(Clone, Debug)]
struct AutoWith<'a>(Settings<'a>);

impl Sealed for AutoWith<'_> {}

impl Method for AutoWith<'_> {
    type Scheme = Auto;
    const ADAPTIVE: bool = true;

    fn settings<T: Real>(&self, _length: usize) -> Result<Settings<'_>> {
        Ok(self.0)
    }
}
