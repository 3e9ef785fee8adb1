//! A method together with its step size or tolerances.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::time::Instant;

use super::absolute::{Absolute, AbsoluteTolerance};
use super::{Formula, Implicit, Scheme, Tolerance, Troughs};
use crate::error::{Error, Result, TableauDefect, require};
use crate::scalar::{Lane, Real};
use crate::support::sealed::Sealed;
use crate::system::Vector;

/// A method that is ready to use: a [`Fixed`] or an [`Adaptive`]. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a method with its steps chosen",
    note = "write `Auto.adaptive()` for steps that follow a tolerance, or `Rk4.fixed(0.1)`"
)]
pub trait Method: Sealed + Clone + Debug + Send + Sync {
    #[doc(hidden)]
    type Scheme: Scheme;
    #[doc(hidden)]
    const ADAPTIVE: bool;

    /// The checked settings, for a state of `length` numbers of type `T`.
    #[doc(hidden)]
    fn settings<T: Real>(&self, length: usize) -> Result<Settings<'_>>;

    /// The method's name and the settings that were given, in words that releases keep.
    #[doc(hidden)]
    fn recipe(&self) -> String {
        format!("{self:?}")
    }
}

/// A method's name, without the path of its module.
fn name_of<M>() -> &'static str {
    let name = std::any::type_name::<M>();
    let path = name.split('<').next().unwrap_or(name);
    &name[path.rfind("::").map_or(0, |end| end + 2)..]
}

/// What a driver needs of a method's settings.
#[derive(Clone, Copy, Debug)]
pub struct Settings<'a> {
    /// The fixed step, or the first adaptive one if that is given.
    pub step: Option<f64>,
    pub max_step: f64,
    pub max_steps: u64,
    pub deadline: Option<Instant>,
    rtol: f64,
    atol: Absolute<'a>,
    least_atol: f64,
    /// There is no such rule if the user gave an absolute tolerance.
    pub troughs: Option<Troughs>,
}

impl Settings<'_> {
    #[inline]
    fn defaults<T: Real>(step: Option<f64>, max_steps: u64) -> Self {
        let (rtol, atol) = if size_of::<T>() == 4 { (1e-5, 1e-11) } else { (1e-8, 1e-14) };
        let (atol, troughs) = (Absolute::All(atol), Some(Troughs { usual: atol }));
        let least_atol = T::min_positive_value().widen();
        let (max_step, deadline) = (f64::INFINITY, None);
        Self { step, max_step, max_steps, deadline, rtol, atol, least_atol, troughs }
    }

    /// The tolerances for a state of the same size as `state`, as the same kind of number as `like`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tolerance<L: Lane, V: Vector<L>>(&self, state: &V, like: L) -> Tolerance<L, V> {
        let mut absolute = state.clone();
        for (slot, atol) in absolute.as_mut().iter_mut().zip(self.atol.values().iter().cycle()) {
            *slot = like.splat(atol.max(self.least_atol));
        }
        Tolerance { relative: like.splat(self.rtol), absolute }
    }
}

#[inline]
fn require_step_size(argument: &'static str, size: f64) -> Result<()> {
    require(
        size > 0.0 && size.is_finite(),
        argument,
        size,
        "positive and finite, whichever way time runs",
    )
}

/// A method with steps of one size, as made by `Rk4.fixed(0.1)`.
///
/// Steps end at t₀ + k·h. One is cut short only to meet the end, a breakpoint or an event.
///
/// The step needs a decimal point, since `5 / 2` is 2 in Rust:
///
/// ```compile_fail,E0277
/// let method = epiode::methods::Rk4.fixed(5 / 2);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Fixed<M> {
    scheme: PhantomData<M>,
    step: f64,
    max_steps: u64,
}

impl<M> Fixed<M> {
    pub(super) const fn new(step: f64) -> Self {
        Self { scheme: PhantomData, step, max_steps: 100_000_000 }
    }

    /// The most steps that a solve may take: 100 million unless set.
    pub const fn max_steps(mut self, limit: u64) -> Self {
        self.max_steps = limit;
        self
    }
}

impl<M> Sealed for Fixed<M> {}

impl<M: Scheme> Method for Fixed<M> {
    type Scheme = M;
    const ADAPTIVE: bool = false;

    #[inline]
    fn settings<T: Real>(&self, _length: usize) -> Result<Settings<'_>> {
        M::Formula::DEFECT.map_or(Ok(()), |defect| Err(Error::Tableau(defect)))?;
        require_step_size("step", self.step)?;
        Ok(Settings::defaults::<T>(Some(self.step), self.max_steps))
    }

    fn recipe(&self) -> String {
        format!("{} step {:?} max_steps {}", name_of::<M>(), self.step, self.max_steps)
    }
}

/// A method whose steps follow a tolerance, as made by `Auto.adaptive()`.
///
/// Each step's estimated error, divided component by component by `atol + rtol·|y|`, has a root
/// mean square of 1 at most. The defaults are rtol 1e-8 and atol 1e-14 (1e-5 and 1e-11 in `f32`),
/// which follow one person in a million to eight digits, in fractions as in head counts.
/// Unless `atol` is set, each infected compartment of a model has an atol of 1e-250 once it has
/// cases, so that a wave after a deep trough comes at the right time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Adaptive<M, A = f64> {
    scheme: PhantomData<M>,
    rtol: Option<f64>,
    atol: Option<A>,
    first_step: Option<f64>,
    max_step: f64,
    max_steps: u64,
    deadline: Option<Instant>,
}

impl<M> Adaptive<M> {
    pub(super) const fn new() -> Self {
        Self {
            scheme: PhantomData,
            rtol: None,
            atol: None,
            first_step: None,
            max_step: f64::INFINITY,
            max_steps: 10_000_000,
            deadline: None,
        }
    }
}

impl<M, A> Adaptive<M, A> {
    /// The relative tolerance. It is below 1, and zero or no less than the number type's epsilon.
    pub fn rtol(mut self, rtol: impl Real) -> Self {
        self.rtol = Some(rtol.into());
        self
    }

    /// The absolute tolerance: one number, or an array or `Vec` with one for each component.
    /// Zero gives purely relative control.
    pub fn atol<B: AbsoluteTolerance>(self, atol: B) -> Adaptive<M, B> {
        let Self { scheme, rtol, first_step, max_step, max_steps, deadline, .. } = self;
        Adaptive { scheme, rtol, atol: Some(atol), first_step, max_step, max_steps, deadline }
    }

    /// The size of the first step to try, in place of the automatic guess.
    pub fn first_step(mut self, size: impl Real) -> Self {
        self.first_step = Some(size.into());
        self
    }

    /// The longest step to take. There is no such limit unless set.
    pub fn max_step(mut self, size: impl Real) -> Self {
        self.max_step = size.into();
        self
    }

    /// The most steps, rejected ones included, that a solve may try: 10 million unless set.
    pub const fn max_steps(mut self, limit: u64) -> Self {
        self.max_steps = limit;
        self
    }

    /// The moment after which a solve that is taken step by step fails with [`Error::TimeLimit`].
    #[cfg(feature = "analysis")]
    pub(crate) fn deadline(mut self, deadline: Option<Instant>) -> Self {
        self.deadline = deadline;
        self
    }
}

impl<M, A> Sealed for Adaptive<M, A> {}

impl<M: Scheme, A: AbsoluteTolerance> Method for Adaptive<M, A> {
    type Scheme = M;
    const ADAPTIVE: bool = true;

    #[inline]
    fn settings<T: Real>(&self, length: usize) -> Result<Settings<'_>> {
        M::Formula::DEFECT.map_or(Ok(()), |defect| Err(Error::Tableau(defect)))?;
        if M::Formula::ERROR_ORDER == 0 && M::IMPLICIT != Implicit::Always {
            return Err(Error::Tableau(TableauDefect::NoErrorEstimate));
        }
        self.first_step.map_or(Ok(()), |size| require_step_size("first_step", size))?;
        require(self.max_step > 0.0, "max_step", self.max_step, "positive")?;

        let defaults = Settings::defaults::<T>(self.first_step, self.max_steps);
        let (rtol, epsilon) = (self.rtol.unwrap_or(defaults.rtol), T::epsilon().widen());
        let attainable =
            "zero, or between the number type's epsilon (2.2e-16 in f64, 1.2e-7 in f32) and 1";
        require(rtol == 0.0 || (epsilon..1.0).contains(&rtol), "rtol", rtol, attainable)?;
        let atol = self.atol.as_ref().map_or(Ok(defaults.atol), |atol| atol.for_length(length))?;
        for &atol in atol.values() {
            require(
                atol >= 0.0 && T::of(atol).is_finite(),
                "atol",
                atol,
                "finite and not negative",
            )?;
            require(atol > 0.0 || rtol > 0.0, "atol", atol, "positive when rtol is zero")?;
        }
        // An estimate of order 9 is held far below the tolerance, where it would be mostly rounding.
        let least_rtol = if M::Formula::ERROR_ORDER >= 9 { 128.0 * epsilon } else { epsilon };
        Ok(Settings {
            max_step: self.max_step,
            deadline: self.deadline,
            rtol: rtol.max(least_rtol),
            atol,
            troughs: defaults.troughs.filter(|_| self.atol.is_none()),
            ..defaults
        })
    }

    fn recipe(&self) -> String {
        let given = [
            self.rtol.map(|rtol| format!(" rtol {rtol:?}")),
            self.atol.as_ref().map(|atol| format!(" atol {atol:?}")),
            self.first_step.map(|size| format!(" first_step {size:?}")),
            (self.max_step != f64::INFINITY).then(|| format!(" max_step {:?}", self.max_step)),
        ];
        let given: String = given.into_iter().flatten().collect();
        format!("{}{given} max_steps {}", name_of::<M>(), self.max_steps)
    }
}

/// Declares a method: a unit struct with `fixed`, `adaptive` or both.
macro_rules! method {
    ($(#[$doc:meta])* $Method:ident: $($steps:ident),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $Method;

        impl $Method {
            $(method!(@$steps);)+
        }
    };
    (@fixed) => {
        /// The method with steps of one size. The size is positive, whichever way time runs.
        pub fn fixed(self, step: impl $crate::scalar::Real) -> $crate::methods::Fixed<Self> {
            $crate::methods::Fixed::new(step.into())
        }
    };
    (@adaptive) => {
        /// The method with steps chosen to meet a tolerance.
        pub const fn adaptive(self) -> $crate::methods::Adaptive<Self> {
            $crate::methods::Adaptive::new()
        }
    };
}
pub(super) use method;
