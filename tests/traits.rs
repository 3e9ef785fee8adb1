//! The public types can be cloned, printed and shared between threads. A failure is a compile error.
#![cfg(all(feature = "analysis", feature = "data", feature = "plot"))]

use std::fmt::Debug;

use epiode::methods::{Adaptive, Auto, Fixed, Rk4, Tableau};
use epiode::models::{Patches, Sir};
use epiode::{
    analysis, compartmental, control, data, ensemble, export, fit, plot, sampling, solve,
};

type Y = [f64; 3];

const fn shareable<T: Debug + Send + Sync>() {}
const fn ordinary<T: Clone + Debug + Send + Sync>() {}

macro_rules! ordinary {
    ($($Type:ty),* $(,)?) => { $(const _: () = ordinary::<$Type>();)* };
}

const _: () = shareable::<solve::Integrator<Sir, Y, Adaptive<Auto>>>();

ordinary! {
    epiode::Error, epiode::Names, epiode::Series, epiode::scalar::Differentiable,
    Adaptive<Auto, Vec<f64>>, Fixed<Rk4>, Tableau, Patches,
    solve::Ivp<Sir, Y>, solve::Event, solve::Solution<Vec<f32>>, solve::Occurrence<Y>,
    compartmental::Along, compartmental::Schedule, compartmental::Scheduled<Sir>,
    ensemble::Ensemble<Sir, Y>, ensemble::Bands,
    epiode::stochastic::Path<Y>, epiode::stochastic::Seeded<epiode::stochastic::NoisySteps>,
    analysis::BifurcationDiagram, compartmental::Elasticities, analysis::Equilibrium,
    analysis::NextGeneration, analysis::R0Grid, analysis::Report,
    analysis::Sensitivity<Sir>, analysis::Sensitivities,
    control::OptimalControl, control::Plan,
    fit::Fit<Sir, Y>, fit::Fitted<Sir, Y>, fit::Observation, fit::FittedCurve,
    fit::Condition<Sir>, fit::Profile,
    sampling::Inputs, sampling::Sample, sampling::Outcomes, sampling::Ranking<sampling::Prcc>,
    data::ReadOptions, data::Table, export::Csv,
    plot::Chart, plot::Diagram, plot::Figure,
}

#[cfg(feature = "bayes")]
ordinary! { fit::Posterior<Sir, Y>, fit::Draws, fit::PosteriorCurve, fit::LeaveOneOut }
