//! Draws the work that each method takes against the error that it achieves.
//!
//! `cargo run --release --features plot --example work_precision [-- FIGURE]`

mod command_line;

use epiode::methods::{Abm4, Auto, Dop853, Dopri5, Method, Rk4, Rodas5P, Tsit5};
use epiode::models::{SiaFixedTotal, Sir};
use epiode::plot::{Chart, Colour, Curve, Dash, Figure, Marker};
use epiode::{Ivp, OdeSystem, Result};

/// The methods, in the order that gives each its colour and marker in every panel.
const METHODS: [&str; 7] = ["Auto", "Tsit5", "Rodas5P", "Dop853", "Dopri5", "Rk4", "Abm4"];

/// A problem, its converged solution, and the two panels that its measurements go in.
struct Study<'a> {
    ivp: Ivp<'a, dyn OdeSystem, [f64; 3]>,
    end: f64,
    reference: Vec<[f64; 3]>,
    work: Chart,
    tolerance: Chart,
}

impl<'a> Study<'a> {
    fn new(
        title: &str,
        model: &'a (dyn OdeSystem + 'static),
        end: f64,
        start: [f64; 3],
    ) -> Result<Self> {
        println!("\n{title}\nmethod     setting  evaluations    error");
        let ivp =
            Ivp::new(model, (0.0, end), start).save_at((1..=20).map(|k| end * f64::from(k) / 20.0));
        let reference =
            ivp.solve(Dop853.adaptive().rtol(1e-15).max_step(end / 1e5))?.states().to_vec();
        let chart = Chart::new().title(title).log_x().log_y();
        let work = chart.clone().x_label("Largest relative error").y_label("Evaluations");
        let tolerance = chart.x_label("rtol").y_label("Largest relative error");
        Ok(Self { ivp, end, reference, work, tolerance })
    }

    /// The evaluations and the errors of the method that each setting makes.
    fn measure<M: Method>(
        &self,
        name: &str,
        settings: &[f64],
        method: impl Fn(f64) -> M,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let run = |&setting: &f64| {
            let solution = self.ivp.solve(method(setting))?;
            let pairs = solution.states().as_flattened().iter().zip(self.reference.as_flattened());
            let error = pairs.map(|(found, right)| (found / right - 1.0).abs()).fold(0.0, f64::max);
            let evaluations = solution.stats().evaluations;
            println!("{name:9} {setting:8.1e} {evaluations:12} {error:8.1e}");
            Ok((evaluations as f64, error))
        };
        settings.iter().map(run).collect()
    }

    fn adaptive<M: Method>(mut self, name: &str, method: impl Fn(f64) -> M) -> Result<Self> {
        let tolerances: Vec<f64> = (3..=12).map(|digits| 10.0_f64.powi(-digits)).collect();
        let (evaluations, errors) = self.measure(name, &tolerances, method)?;
        self.work = self.work.curve(curve(name, &errors, &evaluations));
        self.tolerance = self.tolerance.curve(curve(name, &tolerances, &errors));
        Ok(self)
    }

    fn fixed<M: Method>(mut self, name: &str, method: impl Fn(f64) -> M) -> Result<Self> {
        let steps: Vec<f64> = (0..9).map(|halvings| self.end / f64::from(40 << halvings)).collect();
        let (evaluations, errors) = self.measure(name, &steps, method)?;
        self.work = self.work.curve(curve(name, &errors, &evaluations));
        Ok(self)
    }

    fn with_adaptive_methods(self) -> Result<Self> {
        self.adaptive("Auto", |rtol| Auto.adaptive().rtol(rtol))?
            .adaptive("Tsit5", |rtol| Tsit5.adaptive().rtol(rtol))?
            .adaptive("Rodas5P", |rtol| Rodas5P.adaptive().rtol(rtol))?
            .adaptive("Dop853", |rtol| Dop853.adaptive().rtol(rtol))?
            .adaptive("Dopri5", |rtol| Dopri5.adaptive().rtol(rtol))
    }
}

fn curve(name: &str, xs: &[f64], ys: &[f64]) -> Curve {
    let index = METHODS.iter().take_while(|&&method| method != name).count();
    Curve::line(name, xs, ys)
        .colour(Colour::nth(index))
        .dash(Dash::nth(index))
        .marker(Marker::nth(index))
}

fn main() -> Result<()> {
    let [path] = command_line::arguments("work_precision [FIGURE]");
    let path = path.unwrap_or("target/figures/work_precision.svg".into());

    let (sir, sia) = (Sir::default(), SiaFixedTotal::mass_action());
    let gentle = Study::new("SIR, 160 days", &sir, 160.0, Sir::INITIAL)?
        .with_adaptive_methods()?
        .fixed("Rk4", |step| Rk4.fixed(step))?
        .fixed("Abm4", |step| Abm4.fixed(step))?;
    let stiff =
        Study::new("Mass-action SIA, 100 years (stiff)", &sia, 100.0, SiaFixedTotal::INITIAL)?
            .with_adaptive_methods()?;
    Figure::new([gentle.work, stiff.work, gentle.tolerance, stiff.tolerance]).save(&path)?;
    println!("\nwrote {path}");
    Ok(())
}
