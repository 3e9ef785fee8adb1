//! Two patches: HIV in Nakuru and Nairobi, joined by truck drivers.
//!
//! Shows how to solve a stiff model, ask a run for its peaks and crossings, and read the
//! next-generation matrix.

use epiode::methods::Auto;
use epiode::models::{TwoPatch, TwoPatchMassAction, monod};
use epiode::plot::{Chart, Colour, Curve, Figure};
use epiode::{Ivp, Solution, analysis};

use crate::report::{Report, Result};
use crate::runs::evenly;

const DAYS_A_YEAR: f64 = 365.0;
const NAMES: [&str; 6] = [
    "Susceptible people in Nakuru",
    "Infected people in Nakuru",
    "People with AIDS in Nakuru",
    "Susceptible people in Nairobi",
    "Infected people in Nairobi",
    "People with AIDS in Nairobi",
];

type Run = Solution<[f64; 6]>;

pub fn reproduce() -> Result<Report> {
    let mut report = Report::new(
        "two_patch",
        "Two patches: migration between Nakuru and Nairobi",
        "Mirgichan, Ngari and Karanja (2020), Simulation of a Deterministic Model of HIV \
         Transmission between Two Closed Patches.",
    );
    report.note(
        "The paper gives neither the force of infection nor a formula for R₀. Mass action, βI, \
         fits its account of figures 1–9 if its “years” are days. Figures 12–14 use standard \
         incidence, βI/N, the usual meaning of its rates, under which the epidemic fades.",
    );
    report.note("Assumed: the ranges of all axes, and Nakuru's z = 200 for the equations' one z.");

    // Infection takes minutes and death takes decades, so the model is stiff. `Auto` notices.
    let model = TwoPatchMassAction::default();
    let run = Ivp::new(&model, (0.0, 250.0), TwoPatch::INITIAL).solve(Auto.adaptive())?;
    populations(&mut report, &run)?;
    timings(&mut report, &run)?;
    migration(&mut report)?;
    reproduction_numbers(&mut report)?;
    Ok(report)
}

/// One run serves every time scale, from minutes to centuries.
fn populations(report: &mut Report, run: &Run) -> Result<()> {
    let centuries = run.final_time() * DAYS_A_YEAR;
    for (number, k, last_day, period) in [
        (1, 0, 0.1, "in the first hours"),
        (2, 1, 0.1, "in the first hours"),
        (3, 1, 1.0, "over the first day"),
        (4, 2, 0.1, "in the first hours"),
        (5, 2, centuries, "over 250 years"),
        (6, 3, 0.025, "in the first minutes"),
        (7, 4, 0.025, "in the first minutes"),
        (8, 5, 0.025, "in the first minutes"),
        (9, 5, centuries, "over 250 years"),
    ] {
        let days = evenly(0.0, last_day, 1000);
        let people = days.iter().map(|day| Ok(run.at(day / DAYS_A_YEAR)?[k]));
        let curve = Curve::line("", &days, people.collect::<Result<Vec<_>>>()?);
        let chart = Chart::new().x_label("Time (days)").y_label(NAMES[k]);
        let caption = format!("{} {period}, assuming mass action.", NAMES[k]);
        report.chart(number, &caption, chart.curve(curve.colour(Colour::nth(k % 3))))?;
    }
    Ok(())
}

/// The times that the paper reads off its figures, both in its own unit and taken as days.
fn timings(report: &mut Report, run: &Run) -> Result<()> {
    let falls_to = |k: usize, share: f64| -> Result<f64> {
        let time = run.crossing(k, share * TwoPatch::INITIAL[k])?;
        Ok(time.ok_or("the susceptible never fall so far")?)
    };
    for (event, printed, years) in [
        ("I levels off in Nakuru (S down to 1%)", "0.08", falls_to(0, 0.01)?),
        ("A peaks in Nakuru", "5000", run.peak("A1")?.time),
        ("S runs out in Nairobi (down to 1%)", "0.018", falls_to(3, 0.01)?),
        ("I levels off in Nairobi (S down to 1%)", "0.016", falls_to(3, 0.01)?),
        ("A starts to rise fast in Nairobi (S halved)", "0.008", falls_to(3, 0.5)?),
        ("A peaks in Nairobi", "5000", run.peak("A2")?.time),
    ] {
        report
            .check(&format!("Years until {event}"), printed, years)
            .read_from_a_graph()
            .if_it_differs("The paper's times fit its rates only if they are days.");
        report
            .check(
                &format!("Days (if the paper means days) until {event}"),
                printed,
                years * DAYS_A_YEAR,
            )
            .read_from_a_graph()
            .if_it_differs_unexplained(
                "Of the same size, but further off than a reading from a graph should be.",
            );
    }
    Ok(())
}

fn migration(report: &mut Report) -> Result<()> {
    let TwoPatch { m_max, k_z, .. } = TwoPatch::default();
    let panel = |workers: Vec<f64>| -> Result<Chart> {
        let rates = workers.iter().map(|&z| Ok(monod(m_max / DAYS_A_YEAR, k_z, z)?));
        let rates = rates.collect::<Result<Vec<_>>>()?;
        let chart = Chart::new().x_label("Female sex workers, z");
        Ok(chart.y_label("Migration rate, m (per day)").line("", workers, rates))
    };
    for (number, town, most) in [(10, "Nakuru", 200.0_f64), (11, "Nairobi", 27_620.0)] {
        let powers = evenly(-3.0, most.log10(), 300).into_iter().map(|power| 10_f64.powf(power));
        let workers: Vec<_> = [0.0].into_iter().chain(powers).collect();
        let linear = panel(workers.clone())?.title("Linear scale");
        let logarithmic = panel(workers)?.log_x().title("Logarithmic scale");
        let caption = format!(
            "Migration by the Monod function, up to {town}'s {most} sex workers. With Kz = {k_z} \
             the curve is the same in both towns, and nearly level from z = 10."
        );
        report.figure(number, &caption, Figure::new([linear, logarithmic]))?;
    }
    Ok(())
}

fn reproduction_numbers(report: &mut Report) -> Result<()> {
    let rates = evenly(0.0, 1.0, 200);
    let (mut nakuru, mut nairobi, mut r0) = (Vec::new(), Vec::new(), Vec::new());
    for &m in &rates {
        // With Kz = 0 the Monod function is at its maximum, so `m_max` is m itself.
        let model = TwoPatch { m_max: m, k_z: 0.0, ..TwoPatch::default() };
        let generation = analysis::next_generation(&model, &TwoPatch::INITIAL)?;
        // Each column of the matrix, for I1, A1, I2 and A2, holds the infections from one case.
        let from_a_case = |column: usize| generation.k().rows().map(|row| row[column]).sum::<f64>();
        nakuru.push(from_a_case(0));
        nairobi.push(from_a_case(2));
        r0.push(generation.r0());
    }

    let axes = Chart::new()
        .x_label("Migration rate, m (per year)")
        .y_label("Infections caused by one case")
        .vertical_line("The paper's m", TwoPatch::default().migration_rate()?);
    let nakuru = Curve::line("A case from Nakuru", &rates, nakuru).colour(Colour::Blue);
    let nairobi = Curve::line("A case from Nairobi", &rates, nairobi).colour(Colour::Vermilion);
    let caption = "With standard incidence, migration raises the infections from a case in Nakuru.";
    report.chart(12, caption, axes.clone().curve(nakuru.clone()))?;
    let caption = "It lowers those from a case in Nairobi, where transmission is higher.";
    report.chart(13, caption, axes.clone().curve(nairobi.clone()))?;
    let whole = Curve::line("R₀ of the two together", &rates, &r0).colour(Colour::Black);
    let caption = "R₀ falls as migration mixes the towns.";
    report.chart(14, caption, axes.curve(whole).curve(nakuru).curve(nairobi))?;

    report.check("R0 without migration", "0.1", r0[0]).if_it_differs_unexplained(
        "The paper gives no formula. The next-generation matrix gives Nairobi's β/γ.",
    );
    report.note(
        "The paper finds that migration raises R₀. Here that holds for cases from Nakuru alone. \
         That Nairobi's number is the higher holds at every rate.",
    );
    Ok(())
}
