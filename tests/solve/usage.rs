//! The public face of the solvers, as a user's program meets it.

use epiode::methods::{Abm4, Auto, Dopri5, Rk4, Rodas5P, Tsit5};
use epiode::models::Sir;
use epiode::{Event, Ivp, OdeSystem};

struct Spring {
    stiffness: f64,
}

impl OdeSystem for Spring {
    fn rhs(&self, _t: f64, y: &[f64], dydt: &mut [f64]) {
        dydt[0] = y[1];
        dydt[1] = -self.stiffness * y[0];
    }
}

#[test]
fn any_system_state_and_number_type() -> epiode::Result<()> {
    // One problem, solved by any number of methods.
    let decay = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt[0] = -y[0];
    let ivp = Ivp::new(&decay, (0.0, 1.0), [1.0]);
    let steps = ivp.solve(Rk4.fixed(0.1))?;
    assert_eq!(steps.times().len(), 11);
    assert!((steps.states()[5][0] - (-0.5_f64).exp()).abs() < 1e-6);
    assert!(steps.stats().evaluations <= 41);
    let end = ivp.final_state(Abm4.fixed(0.01))?; // stores nothing, allocates nothing
    assert!((end[0] - steps.final_state()[0]).abs() < 1e-6);

    // Adaptive steps; the solution is a function of time, or a table at chosen times.
    let spring = Spring { stiffness: 4.0 };
    let method = Dopri5.adaptive().rtol(1e-10).atol(1e-12);
    let ivp = Ivp::new(&spring, (0.0, 10.0), vec![1.0, 0.0]);
    assert!((ivp.solve(method)?.at(2.5)?[0] - 5.0_f64.cos()).abs() < 1e-8);
    let table = ivp.save_at([1.0, 2.0, 3.0]).solve(method)?;
    assert_eq!(table.times(), [1.0, 2.0, 3.0]);

    let single = |_t: f32, y: &[f32], dydt: &mut [f32]| dydt[0] = -y[0];
    let end = Ivp::new(&single, (0.0, 1.0), [1.0_f32]).final_state(Rk4.fixed(0.1))?;
    assert!((end[0] - (-1.0_f32).exp()).abs() < 1e-5);
    Ok(())
}

#[test]
fn events_interventions_and_stiffness() -> epiode::Result<()> {
    let sir = Sir::default();
    let method = Tsit5.adaptive().rtol(1e-10).atol(1e-10);

    // The peak comes when the susceptible fall through N·γ/β.
    let peak = Event::when(|_t: f64, y: &[f64]| y[0] - 1000.0 / 3.0).falling().stop();
    let solution = Ivp::new(&sir, (0.0, 160.0), Sir::INITIAL).event(peak).solve(method)?;
    assert!((solution.events()[0].time - 38.35530767).abs() < 1e-6);

    let vaccinate = Event::at([10.0, 20.0]).then(|_t: f64, y: &mut [f64]| {
        y[2] += 0.5 * y[0];
        y[0] *= 0.5;
    });
    let end = Ivp::new(&sir, (0.0, 160.0), Sir::INITIAL).event(vaccinate).final_state(method)?;
    assert!(end[0] > 200.0);

    let pulse = |t: f64, _y: &[f64], dydt: &mut [f64]| {
        dydt[0] = if (50.0..50.01).contains(&t) { 100.0 } else { 0.0 };
    };
    let end =
        Ivp::new(&pulse, (0.0, 100.0), [0.0]).breakpoints([50.0, 50.01]).final_state(method)?;
    assert!((end[0] - 1.0).abs() < 1e-9);

    // No Jacobian is asked for. `Auto` is the method for those who do not want to choose.
    let stiff = |t: f64, y: &[f64], dydt: &mut [f64]| dydt[0] = -1e6 * (y[0] - t.cos()) - t.sin();
    let ivp = Ivp::new(&stiff, (0.0, 10.0), [1.0]);
    assert!((ivp.final_state(Rodas5P.adaptive())?[0] - 10.0_f64.cos()).abs() < 1e-5);
    assert!(ivp.solve(Auto.adaptive())?.stats().evaluations < 20_000);
    Ok(())
}
