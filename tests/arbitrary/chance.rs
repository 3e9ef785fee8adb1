//! Runs by chance, and what is asked of them.

use epiode::Ensemble;
use epiode::compartmental::Along;
use epiode::stochastic::{EulerMultinomial, Gillespie, Seeded, Stochastic};

use crate::{Input, for_both};

epiode::model! {
    struct Town {
        parameters { beta = 0.0, gamma = 0.0, arrivals = 0.0, day = 0.0, share = 0.0 }
        compartments { S, I, R }
        infected { I }
        flows {
            _ -> S: arrivals;
            S -> I: beta * S * I / (S + I + R);
            I -> R: gamma * I;
            I -> _: gamma * I;
        }
        pulses { S -> R: share * S, at [day]; }
    }
}

epiode::model! {
    struct Seasons {
        parameters { beta = 0.0, gamma = 0.0, period = 0.0 }
        compartments { S, I, R }
        infected { I }
        time { t }
        flows {
            S -> I: beta * (1.0 + (t / period).sin()) * S * I / (S + I + R);
            I -> R: gamma * I * t.abs().sqrt();
        }
    }
}

fn ask<M: epiode::Model>(
    input: Input,
    ensemble: &Ensemble<'_, M, [f64; 3]>,
    method: Seeded<impl Stochastic>,
    time: f64,
) {
    for path in ensemble.paths(method.clone()).into_iter().filter_map(|path| input.accept(path)) {
        assert!(path.states().iter().flatten().all(|&count| count >= 0.0 && count.fract() == 0.0));
        input.assert_finite(path.at(time));
        input.assert_finite(path.crossing("I", time));
    }
    ensemble
        .extinction_times(method.clone(), "I")
        .into_iter()
        .for_each(|own| input.assert_finite(own));
    input.assert_finite(ensemble.bands(method, [time]).and_then(|bands| bands.quantile(1, 0.3)));
}

#[test]
fn runs_by_chance() {
    let inputs = |input: Input| {
        let model = input.numbers([0.0..2.0, 0.0..1.0, 0.0..2.0, 0.1..9.0, 0.0..1.0]);
        let rest =
            input.numbers([0.0..30.0, 0.0..5.0, -2.0..0.0, 2.0..5.0, 0.0..2.0, 0.3..2.0, 0.0..1.0]);
        (model, rest, input.either(1..14_usize, 1..14_usize), input.count(0..9))
    };
    for_both(200, inputs, |input, (model, rest, runs, seed)| {
        let ([beta, gamma, arrivals, day, share], [s, i, from, to, time, step, noise]) =
            (model, rest);
        let (start, limit) = ([s.round(), i.round(), 0.0], input.max_steps());
        let exact = Gillespie.seed(seed as u64).max_events(limit);
        let steps = EulerMultinomial.fixed(step).noise(Along::new_infections(), noise);

        let town = Town { beta, gamma, arrivals, day, share };
        let towns = Ensemble::new(0..runs, (from, to), |_| (town, start));
        ask(input, &towns, exact, time);
        ask(input, &towns, steps.seed(seed as u64).max_steps(limit), time);
        let seasons =
            Ensemble::new(0..1, (from, to), |_| (Seasons { beta, gamma, period: day }, start));
        ask(input, &seasons, exact, time);

        #[cfg(feature = "analysis")]
        input.assert_finite(epiode::analysis::outbreak_probability(&town, &start));
        #[cfg(feature = "plot")]
        input.assert_drawable(&epiode::plot::Chart::new().histogram("", rest));
        Ok(())
    });
}
