//! What a first user gets wrong, or should not need to know.

use epiode::compartmental::{Along, Context, Schedule, Scheduled};
use epiode::methods::Auto;
use epiode::{Error, Ivp, Model, Names, OdeSystem};

epiode::model! {
    struct Rollout {
        parameters { beta = 0.4, uptake = 0.3, launch = 2012.0 }
        compartments { s, p, i }
        infected { i }
        time { t }
        flows {
            s -> p: t.switch_at(launch, 0.0, uptake) * s;
            p -> s: 0.1 * p;
            s -> i: beta * s * i / (s + p + i);
            i -> s: 0.2 * i;
        }
    }
}

#[test]
fn a_programme_that_starts_in_a_calendar_year_needs_no_breakpoint() {
    let model = Rollout::default();
    let end = Ivp::new(&model, (2000.0, 2020.0), [1e5, 0.0, 0.0]).final_state(Auto.adaptive());
    let exact = 75_000.0 * (1.0 - (-0.4_f64 * 8.0).exp());
    assert!((end.unwrap()[1] / exact - 1.0).abs() < 1e-7);
}

#[test]
fn switches_are_found_on_straight_lines_in_time_and_nowhere_else() {
    epiode::model! {
        struct Pulse {
            parameters { start = 50.0 }
            compartments { x, y }
            time { t }
            flows {
                _ -> x: t.switch_at(start, 0.0, (t - start).switch_at(0.25, 4.0, 0.0));
                _ -> y: (2.0 * t / 4.0).min(start.max(1.0)) + (t * t).min(9.0) + t.min(x) + t.sin().abs();
            }
        }
    }
    assert_eq!(Pulse::default().switch_times(), [50.25, 50.0, 100.0]);
    let end = Ivp::new(&Pulse::default(), (0.0, 99.0), [0.0; 2]).final_state(Auto.adaptive());
    assert!((end.unwrap()[0] - 1.0).abs() < 1e-9);
}

#[test]
fn a_frozen_model_keeps_the_rates_of_its_moment() {
    let halved = Schedule::steps([(2015.0, 0.5)]).unwrap().relative();
    let model = Scheduled::new(Rollout::default()).with("uptake", halved).unwrap();
    let frozen = model.clone().frozen_at(2020.0);
    assert_eq!(crate::slopes(&frozen, 0.0, [1.0, 0.0, 0.0]), [-0.15, 0.15, 0.0]);
    assert!(
        frozen.breakpoints().is_empty()
            && !frozen.shares_flows_with(&model.clone().frozen_at(2010.0))
    );
    assert!(model.frozen_at(f64::NAN).check().is_err());

    // Protection settles at 0.15 / (0.15 + 0.1), which leaves 40% of R0 = 2.
    #[cfg(feature = "analysis")]
    assert!((epiode::analysis::r0(&frozen, &[1.0, 0.0, 0.0]).unwrap() - 0.8).abs() < 1e-9);
}

#[test]
fn choices_of_flows_combine_and_count_each_flow_once() {
    let model = Rollout::default();
    let run = Ivp::new(&model, (2010.0, 2020.0), [0.9, 0.0, 0.1]).solve(Auto.adaptive()).unwrap();
    let both = Along::inflow("p").and(Along::new_infections()).and(Along::flow("s", "i"));
    assert_eq!(run.amount(&model, &both), run.amount(&model, &Along::outflow("s")));
    assert!(run.amount(&model, &both.and(Along::flow("p", "i"))).is_err());
}

#[test]
fn an_error_that_leaves_main_shows_its_message() {
    let error: Error = Rollout::default().with_parameter("Beta", 1.0).unwrap_err();
    let message = "there is no parameter `Beta`; choose from: beta, uptake, launch";
    assert_eq!(format!("{error:?}"), message);
}

#[derive(Clone, Copy, PartialEq)]
enum Slip {
    None,
    FlowPastTheEnd,
    StatePastTheEnd,
    ParameterPastTheEnd,
    ParameterFromSelf,
    SameNames,
}

/// Two age groups. The second parameter is unused, which is no fault.
#[derive(Clone)]
struct Ageing(Slip, [f64; 2]);

impl Model for Ageing {
    fn compartment_names(&self) -> Names {
        Names::from(if self.0 == Slip::SameNames { &["all", "all"] } else { &["young", "old"] })
    }
    fn parameter_names(&self) -> Names {
        Names::from(&["rate", "unused"])
    }
    fn is_infected(&self, _compartment: usize) -> bool {
        false
    }
    fn parameter(&self, index: usize) -> f64 {
        self.1[index]
    }
    fn set_parameter(&mut self, index: usize, value: f64) {
        self.1[index] = value;
    }
    fn shares_flows_with(&self, other: &Self) -> bool {
        self.0 == other.0
    }
    fn check_parameters(&self) -> epiode::Result<()> {
        match self.1[0] {
            0.0.. => Ok(()),
            rate => Err(Error::invalid_parameter("rate", rate, "zero or more")),
        }
    }
    fn flows<C: Context>(&self, cx: &mut C) {
        let rate = match self.0 {
            Slip::ParameterFromSelf => cx.constant(self.1[0]),
            Slip::ParameterPastTheEnd => cx.parameter(2),
            _ => cx.parameter(0),
        };
        let groups = 2 + usize::from(self.0 == Slip::StatePastTheEnd);
        let total = cx.sum((0..groups).map(|group| cx.state(group)));
        cx.flow(None, Some(0), total + cx.sum([]), "births");
        let older = 1 + usize::from(self.0 == Slip::FlowPastTheEnd);
        cx.flow(Some(0), Some(older), rate * cx.state(0), "ageing");
    }
}

epiode::ode_system!(Ageing);

#[test]
fn slips_in_a_hand_written_model_are_errors() {
    let solve = |slip| {
        Ivp::new(&Ageing(slip, [0.2, 0.0]), (0.0, 1.0), [1.0, 0.0]).final_state(Auto.adaptive())
    };
    assert!((solve(Slip::None).unwrap().iter().sum::<f64>() - 1.0_f64.exp()).abs() < 1e-7);
    for (slip, words) in [
        (Slip::FlowPastTheEnd, "index of a compartment in `flows` is 2"),
        (Slip::StatePastTheEnd, "index of a compartment in `flows` is 2"),
        (Slip::ParameterPastTheEnd, "index of a parameter in `flows` is 2"),
        (Slip::ParameterFromSelf, "`rate` is 0.2, but must be read in `flows` with `cx.parameter"),
    ] {
        let message = solve(slip).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_name_that_two_groups_share_does_not_choose_the_first() {
    let model = Ageing(Slip::SameNames, [0.2, 0.0]);
    let run = Ivp::new(&model, (0.0, 1.0), [1.0, 0.0]).solve(Auto.adaptive()).unwrap();
    assert!(run.peak("all").unwrap_err().to_string().contains("give each its own"));
}

#[test]
fn a_model_can_refuse_its_own_parameters() {
    let refusal = Error::invalid_parameter("rate", -0.5, "zero or more");
    assert_eq!(refusal.to_string(), "parameter `rate` is -0.5, but must be zero or more");
    let backward = Ageing(Slip::None, [-0.5, 0.0]);
    let end = Ivp::new(&backward, (0.0, 1.0), [1.0, 0.0]).final_state(Auto.adaptive());
    assert_eq!(end, Err(refusal.clone()));
    let reversal = Schedule::steps([(1.0, -0.5)]).unwrap();
    let scheduled = Scheduled::new(Ageing(Slip::None, [0.2, 0.0])).with("rate", reversal);
    assert_eq!(scheduled.err(), Some(refusal));
}

#[cfg(feature = "analysis")]
#[test]
fn a_slip_is_an_error_in_optimal_control_too() {
    let model = Ageing(Slip::ParameterPastTheEnd, [0.2, 0.0]);
    let problem = epiode::control::OptimalControl::new(&model, (0.0, 1.0), [1.0, 0.0]);
    let error = problem.control("rate", 0.0..=1.0).terminal_cost(|y| y[1]).solve().unwrap_err();
    assert!(error.to_string().contains("index of a parameter in `flows` is 2,"), "{error}");
}
