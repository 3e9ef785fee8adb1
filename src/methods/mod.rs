//! How to take one step: the methods, and their settings.
//!
//! | method | order | steps | for |
//! | --- | --- | --- | --- |
//! | [`Auto`] | 5 | adaptive | anything: it switches between `Tsit5` and `Rodas5P` |
//! | [`Tsit5`], [`Dopri5`] | 5 | both | problems that are not stiff |
//! | [`Dop853`] | 8 | both | the same, at tolerances below about 1e-8 |
//! | [`Vern9`] | 9 | both | the same, for errors below about 1e-9 |
//! | [`Rodas5P`] | 5 | both | stiff problems |
//! | [`Euler`], [`Midpoint`], [`Heun`], [`Ralston`], [`RalstonThreeQuarters`], [`Rk4`] | 1 to 4 | fixed | teaching and reproducing |
//! | [`Dopri4`] | 4 | both | reproducing |
//! | [`Abm2`], [`Abm3`], [`Abm4`], [`Abm5`] | 2 to 5 | fixed | two evaluations a step |
//!
//! [`RungeKutta`] adds a tableau of your own.
//!
//! ```
//! use epiode::Ivp;
//! use epiode::methods::{Auto, Rk4};
//!
//! let decay = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt[0] = -y[0];
//! let ivp = Ivp::new(&decay, (0.0, 1.0), [1.0]);
//! let coarse = ivp.final_state(Rk4.fixed(0.1))?;
//! let fine = ivp.final_state(Auto.adaptive().rtol(1e-10))?;
//! assert!((coarse[0] - fine[0]).abs() < 1e-6);
//! # Ok::<(), epiode::Error>(())
//! ```

mod absolute;
mod adams;
mod classical;
mod coefficients;
mod copies;
mod embedded;
mod explicit;
mod interpolant;
mod invariants;
mod linearisation;
mod long_states;
mod order_conditions;
mod registers;
mod rodas;
mod rosenbrock;
mod rows;
mod scheme;
mod settings;
mod step;
mod tableau;
mod tolerance;
mod troughs;
mod workspace;

pub use absolute::AbsoluteTolerance;
pub use adams::{Abm2, Abm3, Abm4, Abm5};
pub use classical::{Euler, Heun, Midpoint, Ralston, RalstonThreeQuarters, Rk4};
pub use embedded::{Dop853, Dopri4, Dopri5, Tsit5, Vern9};
pub(crate) use interpolant::{Interpolant, MOST_TERMS, interpolate};
pub(crate) use invariants::{Invariants, MOST_EQUATIONS};
pub(crate) use rodas::{Rodas, StageSolver};
pub(crate) use rosenbrock::Rosenbrock;
pub use rosenbrock::{Auto, Rodas5P};
pub(crate) use scheme::{Formula, Implicit, Scheme};
pub(crate) use settings::Settings;
pub use settings::{Adaptive, Fixed, Method};
pub(crate) use step::{END, RightHandSide, Step, TimeClamped, all_finite, is_finite};
pub use tableau::{RungeKutta, Tableau};
pub(crate) use tolerance::Tolerance;
pub(crate) use troughs::Troughs;
pub(crate) use workspace::Workspace;
