//! Many runs of one model, across vector lanes and threads.
//!
//! ```
//! use epiode::Ensemble;
//! use epiode::methods::Auto;
//! use epiode::models::Sir;
//!
//! // A run is a function of its index.
//! let run = |index: usize| (Sir { beta: 0.2 + 1e-4 * index as f64, gamma: 0.1 }, Sir::INITIAL);
//! let ensemble = Ensemble::new(0..1000, (0.0, 300.0), run);
//!
//! let ends = ensemble.final_states(Auto.adaptive());
//! assert!(ends[999].clone()?[2] > ends[0].clone()?[2]);
//! # Ok::<(), epiode::Error>(())
//! ```

mod alone;
mod amounts;
mod bands;
mod builder;
mod by_chance;
mod lane_model;
mod lanes;
mod peaks;
mod portion;
mod reduction;
mod simulator;
mod trajectory;
mod vectors;
mod work_queue;
mod worker;

pub use crate::bands::Bands;
pub use builder::Ensemble;
pub use simulator::Simulator;
pub use vectors::Vectors;
pub use work_queue::Progress;
