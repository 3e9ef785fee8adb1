//! Many runs side by side in vector lanes, for both methods.

mod block;
mod tape;

pub(super) use block::{Block, Progress};
pub(super) use tape::Tape;
