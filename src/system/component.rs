//! Choosing one component of a state.

use super::Names;
use crate::error::{Result, require};
use crate::sealed::Sealed;

/// A compartment or other component of a state: its index from 0, or its name. This trait is sealed.
#[diagnostic::on_unimplemented(note = "give an index such as `1`, or a name such as `\"I\"`")]
pub trait Component: Sealed {
    /// Its index in a state of `length` components.
    #[doc(hidden)]
    fn index_in(&self, names: Option<&Names>, length: usize) -> Result<usize>;
}

impl Sealed for usize {}

impl Component for usize {
    fn index_in(&self, _names: Option<&Names>, length: usize) -> Result<usize> {
        let requirement = "less than the length of the state";
        require(*self < length, "the compartment's index", *self as f64, requirement)
            .map(|()| *self)
    }
}

impl Sealed for &str {}

impl Component for &str {
    fn index_in(&self, names: Option<&Names>, length: usize) -> Result<usize> {
        match names {
            Some(names) => names.find("compartment", self)?.index_in(None, length),
            None => {
                Names::from(&["its indices, as this system has no names"]).find("compartment", self)
            }
        }
    }
}

impl Sealed for &String {}

impl Component for &String {
    fn index_in(&self, names: Option<&Names>, length: usize) -> Result<usize> {
        self.as_str().index_in(names, length)
    }
}
