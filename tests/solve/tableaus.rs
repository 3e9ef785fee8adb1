//! Order conditions, and tableaus of the user's own.

use epiode::Error;
use epiode::error::TableauDefect;
use epiode::methods::*;

use crate::solvers::{assert_near, decay, problem};

const NODES: &[f64] = &[0.0, 0.5, 0.5, 1.0];
const ROWS: &[&[f64]] = &[&[], &[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]];
const WEIGHTS: &[f64] = &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0];

macro_rules! tableau {
    ($Name:ident = $tableau:expr) => {
        #[derive(Clone, Copy, Debug)]
        struct $Name;

        impl RungeKutta for $Name {
            const TABLEAU: Tableau = $tableau;
        }
    };
}

#[test]
fn the_built_in_tableaus_meet_their_order_conditions() {
    for (tableau, order) in [
        (Euler::TABLEAU, 1),
        (Midpoint::TABLEAU, 2),
        (Heun::TABLEAU, 2),
        (Ralston::TABLEAU, 2),
        (RalstonThreeQuarters::TABLEAU, 2),
        (Rk4::TABLEAU, 4),
        (Dopri4::TABLEAU, 4),
        (Dopri5::TABLEAU, 5),
        (Tsit5::TABLEAU, 5),
        (Dop853::TABLEAU, 8),
        (Vern9::TABLEAU, 9),
    ] {
        assert_eq!((tableau.check(), tableau.order()), (Ok(()), order));
    }
}

#[test]
fn a_copy_of_rk4_gives_the_same_bits() {
    tableau!(Mine = Tableau::new(4, NODES, ROWS, WEIGHTS));
    let problem = problem(&decay, (0.0, 1.0), &[1.0]);
    assert_eq!(problem.final_state(Mine.fixed(0.1)), problem.final_state(Rk4.fixed(0.1)));
    let refusal = Err(Error::Tableau(TableauDefect::NoErrorEstimate));
    assert_eq!(problem.final_state(Mine.adaptive()), refusal);
}

#[test]
fn embedded_weights_allow_adaptive_steps() {
    tableau!(Pair = Tableau::new(4, NODES, ROWS, WEIGHTS).embedded(2, &[0.0, 1.0, 0.0, 0.0]));
    let solution = problem(&decay, (0.0, 1.0), &[1.0]).solve(Pair.adaptive().rtol(1e-6)).unwrap();
    assert_near(solution.at(0.5).unwrap()[0], (-0.5_f64).exp(), 1e-6, ());
}

#[test]
fn each_kind_of_mistype_is_named() {
    use TableauDefect::*;
    let right = Tableau::new(4, NODES, ROWS, WEIGHTS);
    // The row sums and every quadrature condition hold; only a taller tree sees the mistake.
    let misplaced: &[&[f64]] = &[&[], &[0.5], &[0.0, 0.5], &[0.0, 1.0, 0.0]];
    for (tableau, defect) in [
        (Tableau::new(4, NODES, misplaced, WEIGHTS), Order(4)),
        (Tableau::new(5, NODES, ROWS, WEIGHTS), Order(5)),
        (Tableau::new(4, NODES, ROWS, &[0.1667, 0.3333, 0.3333, 0.1667]), Order(3)),
        (Tableau::new(4, NODES, ROWS, &[f64::NAN; 4]), Order(1)),
        (Tableau::new(4, &[0.0, 0.5, 0.6, 1.0], ROWS, WEIGHTS), Row(3)),
        (Tableau::new(4, NODES, ROWS, &[1.0]), Shape),
        (Tableau::new(1, &[], &[], &[]), Shape),
        (right.embedded(2, &[1.0, 0.0, 0.0, 0.0]), EmbeddedOrder(2)),
        (right.embedded(2, &[1.0]), Shape),
    ] {
        assert_eq!(tableau.check(), Err(Error::Tableau(defect)));
    }
}

#[test]
fn solving_with_a_mistyped_tableau_is_refused() {
    tableau!(Typo = Tableau::new(4, NODES, ROWS, &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 6.0, 1.0 / 3.0]));
    tableau!(Ragged = Tableau::new(2, &[0.0, 0.5], &[&[0.5, 0.5, 0.5]], &[1.0]));
    let problem = problem(&decay, (0.0, 1.0), &[1.0]);
    assert_eq!(problem.final_state(Typo.fixed(0.1)), Err(Error::Tableau(TableauDefect::Order(2))));
    assert_eq!(problem.final_state(Ragged.fixed(0.1)), Err(Error::Tableau(TableauDefect::Shape)));
}
