//! Many runs of one model.

mod bands;

pub use bands::Bands;
