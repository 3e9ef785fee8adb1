//! Choosing one component of a state.

use super::Names;
use crate::error::{Result, require};
use crate::sealed::Sealed;

/// A compartment or other component of a state: its index from 0, or its name. Every question about
/// one compartment of a result takes either. This trait is sealed.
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

impl Sealed for str {}

impl Component for str {
    fn index_in(&self, names: Option<&Names>, length: usize) -> Result<usize> {
        match names {
            Some(names) => names.find("compartment", self)?.index_in(None, length),
            None => {
                Names::from(&["its indices, as this system has no names"]).find("compartment", self)
            }
        }
    }
}

impl Sealed for String {}

impl Component for String {
    fn index_in(&self, names: Option<&Names>, length: usize) -> Result<usize> {
        self.as_str().index_in(names, length)
    }
}

impl<C: Component + ?Sized> Sealed for &C {}

impl<C: Component + ?Sized> Component for &C {
    fn index_in(&self, names: Option<&Names>, length: usize) -> Result<usize> {
        C::index_in(self, names, length)
    }
}

impl Names {
    /// The index of a compartment, if these are the names of a state.
    pub(crate) fn choose(&self, compartment: impl Component) -> Result<usize> {
        compartment.index_in(Some(self), self.len())
    }

    #[cfg(feature = "plot")]
    pub(crate) fn choose_all(
        &self,
        compartments: impl IntoIterator<Item = impl Component>,
    ) -> Result<Vec<usize>> {
        compartments.into_iter().map(|compartment| self.choose(compartment)).collect()
    }
}
