//! The Rust libraries that epiode is compared with.
//!
//! Their solvers are generic, so they are compiled here, with this crate's flags.

mod differential_equations;
mod diffsol;
mod ivp;
mod numeris;
mod ode_solvers;

use rivals::problems::{self, Problem, Stiff};
use rivals::{Entrant, Flags};

/// The flags with which this copy of the crate was compiled.
pub const FLAGS: Flags = if cfg!(native) { Flags::Native } else { Flags::None };

fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    let libraries = [
        numeris::non_stiff,
        differential_equations::non_stiff,
        diffsol::non_stiff,
        ode_solvers::non_stiff,
        ivp::non_stiff,
    ];
    libraries.iter().flat_map(|entrants| entrants(problem)).collect()
}

/// ode_solvers has no stiff method.
fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    let libraries = [numeris::stiff, differential_equations::stiff, diffsol::stiff, ivp::stiff];
    libraries.iter().flat_map(|entrants| entrants(problem)).collect()
}

/// A problem that the libraries have been compiled for.
pub trait Rivals {
    /// Every method of theirs that might be their best on it.
    fn rivals(&self) -> Vec<Entrant>;
}

macro_rules! rivals {
    ($entrants:ident: $($Problem:ident),*) => {$(
        impl Rivals for problems::$Problem {
            #[inline(never)]
            fn rivals(&self) -> Vec<Entrant> {
                $entrants(self).into_iter().map(|entrant| entrant.built_with(FLAGS)).collect()
            }
        }
    )*};
}

rivals!(non_stiff: Sica, Sir, Arenstorf, Patches);
rivals!(stiff: Sia, Robertson, VanDerPol);
