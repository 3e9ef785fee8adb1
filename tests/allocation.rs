//! With an array state, `final_state` allocates nothing.

use std::hint::black_box;

use epiode::methods::{Abm4, Auto, Dop853, Method, Rk4, Rodas5P};
use epiode::models::SiaFixedTotal;
use epiode::{Ivp, OdeSystem};

fn allocations(system: &dyn OdeSystem, method: impl Method) -> u64 {
    let solve = || {
        let ivp = Ivp::new(system, (0.0, 100.0), black_box(SiaFixedTotal::INITIAL));
        black_box(ivp.final_state(method)).unwrap();
    };
    allocation_counter::measure(solve).count_total
}

#[test]
fn explicit_and_adams_methods() {
    let model = SiaFixedTotal::default();
    assert_eq!(allocations(&model, Rk4.fixed(0.3)), 0);
    assert_eq!(allocations(&model, Abm4.fixed(0.3)), 0);
    assert_eq!(allocations(&model, Dop853.adaptive().atol([1e-6; 3])), 0);
}

#[test]
fn stiff_methods_with_exact_jacobians_or_differences() {
    let model = SiaFixedTotal::mass_action();
    let closure = |t: f64, y: &[f64], dydt: &mut [f64]| model.rhs(t, y, dydt);
    for system in [&model as &dyn OdeSystem, &closure] {
        assert_eq!(allocations(system, Rodas5P.adaptive()), 0);
        // Explicit steps alone would need over 17,000.
        assert_eq!(allocations(system, Auto.adaptive().max_steps(5000)), 0);
    }
}

#[test]
fn a_vec_allocates_only_before_the_first_step() {
    let model = SiaFixedTotal::default();
    let count = |end: f64| {
        let ivp = Ivp::new(&model, (0.0, end), SiaFixedTotal::INITIAL.to_vec());
        allocation_counter::measure(|| drop(ivp.final_state(Rodas5P.adaptive()).unwrap()))
    };
    assert!(count(1.0).count_total > 0);
    assert_eq!(count(1.0).count_total, count(1000.0).count_total);
}
