//! Models as compartments and the flows between them.
//!
//! [`model!`](crate::model) declares one. Everything else is derived from that declaration.
//!
//! ```
//! use epiode::Model;
//! use epiode::compartmental::flows_of;
//!
//! epiode::model! {
//!     /// An infection that leaves no immunity.
//!     pub struct Sis {
//!         parameters { beta = 0.3, gamma = 0.1 }
//!         compartments { s, i }
//!         infected { i }
//!         flows {
//!             s -> i: beta * s * i;
//!             i -> s: gamma * i;
//!         }
//!     }
//! }
//!
//! let model = Sis::default().with_parameter("beta", 0.5)?;
//! assert_eq!(model.beta, 0.5);
//! assert_eq!(flows_of(&model)[1].label, "gamma * i");
//! # Ok::<(), epiode::Error>(())
//! ```

mod along;
mod amounts;
mod context;
mod contract;
mod declaration;
#[cfg(feature = "analysis")]
mod dynamic;
mod elasticities;
mod equations;
mod evaluation;
mod model;
pub(crate) mod quadrature;
mod schedule;
mod scheduled;
mod switches;
mod timetable;

pub use along::Along;
pub use context::Context;
#[doc(hidden)]
pub use contract::__check;
pub(crate) use contract::require_parameters;
#[cfg(feature = "analysis")]
pub(crate) use dynamic::{DynModel, bundle};
pub use elasticities::Elasticities;
pub(crate) use equations::derivative;
#[doc(hidden)]
pub use equations::{__Sparse, __jacobian, __rhs, __sparse_jacobian, __time_derivative};
pub use evaluation::flows_of;
pub(crate) use evaluation::{Bare, Flows, for_each_flow, pulses_of};
pub use model::Model;
pub(crate) use model::{infected_flags, parameter_values};
pub use schedule::Schedule;
pub use scheduled::Scheduled;
#[doc(hidden)]
pub use switches::{__Found, __hybrid, __switch_times};
pub(crate) use switches::{screen, structure_of};
pub(crate) use timetable::Timetable;

pub use crate::structure::Flow;
#[cfg(feature = "analysis")]
pub(crate) use crate::structure::Point;
pub(crate) use crate::structure::transfer;
