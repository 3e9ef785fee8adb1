//! An intervention study: four answers to one outbreak, and the infections that each averts.
//!
//! `cargo run --release --features plot --example intervention [-- FIGURE]`
//!
//! The rates are illustrative, and describe no particular disease.

mod command_line;

use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::methods::Auto;
use epiode::plot::{Chart, Figure};
use epiode::{Event, Ivp, Result, Solution};

epiode::model! {
    /// An outbreak with a latent stage; time in days.
    struct Outbreak {
        parameters { beta = 0.5, sigma = 1.0 / 4.0, gamma = 1.0 / 5.0 }
        // `contact` holds no people. No flow touches it, so it is a dial for events to turn.
        compartments { S, E, I, R, V, contact }
        infected { E, I }
        flows {
            S -> E: contact * beta * S * I / (S + E + I + R + V);
            E -> I: sigma * E;
            I -> R: gamma * I;
        }
    }
}

const SUSCEPTIBLE: usize = 0;
const INFECTIOUS: usize = 2;
const VACCINATED: usize = 4;
const CONTACT: usize = 5;

const START: [f64; 6] = [999_900.0, 0.0, 100.0, 0.0, 0.0, 1.0];
const DAYS: u32 = 364;
/// The most infectious people that the health service can cope with.
const CAPACITY: f64 = 40_000.0;

struct Scenario {
    name: &'static str,
    model: Scheduled<Outbreak>,
    events: Vec<Event<'static>>,
}

impl Scenario {
    fn solve(&self) -> Result<Solution<[f64; 6]>> {
        let ivp = Ivp::new(&self.model, (0.0, DAYS.into()), START);
        self.events.iter().cloned().fold(ivp, Ivp::event).solve(Auto.adaptive())
    }
}

fn scenarios() -> Result<[Scenario; 4]> {
    let plain = Scheduled::new(Outbreak::default());

    // At known times, gradually: contact falls by 40% over two weeks, and later recovers.
    let easing = Schedule::linear([(30.0, 1.0), (44.0, 0.6), (180.0, 0.6), (240.0, 1.0)])?;
    let distanced = plain.clone().with("beta", easing.relative())?;

    // At known times, at once: three rounds, each of a fifth of the susceptible.
    let rounds = Event::at([30.0, 44.0, 58.0]).then(|_day, y: &mut [f64]| {
        let doses = 0.2 * y[SUSCEPTIBLE];
        y[SUSCEPTIBLE] -= doses;
        y[VACCINATED] += doses;
    });

    // On a condition: lock down at 30,000 infectious people, and open up at 5,000.
    let passing = |level: f64| Event::when(move |_day, y: &[f64]| y[INFECTIOUS] - level);
    let close = passing(30_000.0).rising().then(|_day, y| y[CONTACT] = 0.25);
    let open = passing(5_000.0).falling().then(|_day, y| y[CONTACT] = 1.0);

    Ok([
        Scenario { name: "No action", model: plain.clone(), events: vec![] },
        Scenario { name: "Distancing", model: distanced, events: vec![] },
        Scenario { name: "Vaccination", model: plain.clone(), events: vec![rounds] },
        Scenario { name: "Lockdowns", model: plain, events: vec![close, open] },
    ])
}

fn main() -> Result<()> {
    let [path] = command_line::arguments("intervention [FIGURE]");
    let path = path.unwrap_or("target/figures/intervention.svg".into());

    let days: Vec<f64> = (0..=DAYS).map(f64::from).collect();
    let mut prevalence = Chart::new().x_label("Time (days)").y_label("Infectious people");
    let mut incidence = Chart::new().x_label("Time (days)").y_label("New infections so far");
    let mut without_action = None;

    println!("scenario        peak  on day  over capacity  infections  averted");
    for scenario in scenarios()? {
        let (name, solution) = (scenario.name, scenario.solve()?);
        let peak = solution.peak("I")?;
        let overrun = solution.crossing("I", CAPACITY)?;
        let overrun = overrun.map_or("never".into(), |day| format!("day {day:.1}"));
        let daily = solution.amounts(&scenario.model, &Along::new_infections(), days.clone())?;
        let total: f64 = daily.iter().sum();
        let averted = *without_action.get_or_insert(total) - total;
        println!(
            "{name:12} {:7.0} {:7.1} {overrun:>14} {total:11.0} {averted:8.0}",
            peak.value, peak.time
        );

        let infectious = days.iter().map(|&day| Ok(solution.at(day)?[INFECTIOUS]));
        prevalence = prevalence.line(name, &days, infectious.collect::<Result<Vec<_>>>()?);
        let so_far = daily.iter().scan(0.0, |sum, new| {
            *sum += new;
            Some(*sum)
        });
        incidence = incidence.line(name, &days[1..], so_far);
    }

    let panels = [prevalence.horizontal_line("Capacity", CAPACITY), incidence];
    Figure::new(panels).title("Four answers to an outbreak among a million people").save(&path)?;
    println!("wrote {path}");
    Ok(())
}
