//! Samples of any size, run through a model and ranked.

use epiode::methods::Tsit5;
use epiode::models::Sir;
use epiode::sampling::Inputs;

use crate::common::{count, mostly};
use crate::{assert_finite, assert_lacks, for_any};

#[test]
fn models_run_over_samples() {
    let numbers = [0.2, 0.6, 1.0, 5.0, 0.1, 10.0, 1.0, 0.95].map(mostly);
    for_any(300, (numbers, [32..40, 0..9].map(count), 0..3), |(numbers, [size, seed], design)| {
        let [low, high, few, many, gamma, end, scale, level] = numbers;
        let inputs = Inputs::new().vary("beta", low..=high).vary("I", few..=many);
        let draw = [Inputs::latin_hypercube, Inputs::sobol, Inputs::saltelli][design as usize];
        let (model, sample) = (Sir { beta: 0.3, gamma }, draw(&inputs, size, seed as u64)?);

        let rates = draw(&Inputs::new().vary("beta", low..=high), size, seed as u64)?;
        let r0 = rates.evaluate_model(&model, |model| Ok(scale * model.r0()?))?;
        r0.results().iter().flatten().for_each(assert_finite);

        let ensemble = sample.ensemble(&model, (0.0, end), Sir::INITIAL)?;
        let ends = ensemble.final_states(Tsit5.adaptive().max_steps(100));
        let outcomes = sample.outcomes(&ends, |end| scale * end[2])?;
        assert_eq!(outcomes.results().len(), sample.runs());
        outcomes.results().iter().flatten().for_each(assert_finite);
        macro_rules! examine {
            ($ranking:expr) => {{
                let ranking = $ranking;
                ranking.iter().for_each(assert_finite);
                let text = ranking.to_string();
                // Below the table is the first failure, which may well name an odd number.
                text.lines().take(3).for_each(|line| assert_lacks(line, &["NaN", "inf"]));
                #[cfg(feature = "plot")]
                crate::assert_drawable(&ranking.plot());
            }};
        }
        match design {
            2 => examine!(outcomes.sobol_indices(level)?),
            _ => examine!(outcomes.prcc()?),
        }
        Ok(())
    });
}
