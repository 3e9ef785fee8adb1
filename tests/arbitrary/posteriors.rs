//! Priors, the sampler's settings, and what is asked of a posterior.

use epiode::Series;
use epiode::fit::{Draws, Fit, Observation};
use epiode::models::Sir;
use epiode::sampling::Distribution;
use proptest::prelude::*;

use crate::{Input, assert_finite, assert_lacks, for_both};

#[test]
fn priors_and_questions() {
    let inputs = |input: Input| {
        let numbers =
            [0.5..0.9, 1.0..3.0, 0.0..0.5, 5.0..9.0, 0.6..0.9, 0.5..0.99, 3.0..9.0, 1.0..1.0];
        (input.numbers(numbers), [1..3, 8..20, 20..25].map(|valid| input.count(valid)), 0..7, 0..3)
    };
    for_both(60, inputs, |input, (numbers, [chains, draws, warm_up], family, noise)| {
        let [a, b, low, high, acceptance, level, end, scale] = numbers;
        let prior = match family {
            0 => Distribution::uniform(a, b),
            1 => Distribution::log_uniform(a, b),
            2 => Distribution::triangular(a, b, high),
            3 => Distribution::normal(a, b),
            4 => Distribution::log_normal(a, b),
            5 => Distribution::gamma(b, a),
            _ => Distribution::beta(b, b),
        };
        let data = Series::new([1.0, 2.0, 3.0], [3.0, 8.0, 26.0])?.scale_values(scale)?;
        let seen = Observation::state(&data, |y| y[1]);
        let seen = [seen.clone().poisson(), seen.clone().log_normal_with(0.5), seen]
            [noise as usize]
            .clone();
        let fit =
            Fit::new(&Sir { beta: 1.5, gamma: 0.4 }, 0.0, [762.0, 1.0, 0.0]).observation(seen);
        let fit = fit.free("beta", low..=high).prior("beta", prior).starts(1).max_steps(200);
        input.assert_finite(fit.solve().map(|mode| (mode.model().beta, mode.log_likelihood())));
        input.assert_finite(fit.prior_draws(draws).and_then(|prior| prior.r0()));

        let fit = fit.chains(chains).warm_up(warm_up).target_acceptance(acceptance);
        let posterior = fit.posterior(draws)?;
        assert_finite(posterior.draws("beta")?.to_vec());
        assert_lacks(&format!("{posterior}{}", posterior.leave_one_out()?), &["NaN"]);
        #[cfg(feature = "plot")]
        if let Some(svg) = input.accept(posterior.plot_densities().to_svg()) {
            assert_lacks(&svg, &["NaN", "inf"]);
        }
        input.assert_finite(posterior.interval("beta", level));
        input.assert_finite(posterior.ensemble(end));
        assert_finite(posterior.curve_at(0, [end], level)?);
        Ok(())
    });
}

#[test]
fn draws_from_elsewhere() {
    let inputs = |input: Input| (input.numbers([const { -5.0..5.0 }; 10]), any::<bool>());
    for_both(400, inputs, |_, (values, is_split)| {
        let draws = Draws::from_chains(values.chunks(if is_split { 5 } else { 10 }))?;
        assert_finite((draws.mean(), draws.interval(0.9)?, draws.effective_size()));
        let rest = (draws.standard_deviation(), draws.r_hat(), draws.monte_carlo_error());
        assert_lacks(&format!("{rest:?}"), &["NaN"]);
        Ok(())
    });
}
