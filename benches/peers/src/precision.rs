//! Work against precision: the time that each method needs to achieve an error.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rivals::{Entrant, Flags, Tolerance};

use crate::timing;

/// The achieved errors at which libraries are compared.
pub const ERRORS: [f64; 7] = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

/// A method that takes longer than this is far out of the race, and is not tightened further.
const PATIENCE: Duration = Duration::from_millis(50);

/// The right answer, and the size below which errors are absolute.
pub struct Reference {
    pub values: Vec<f64>,
    pub floor: f64,
}

impl Reference {
    /// The largest error in any value; infinite if one is NaN.
    pub fn error(&self, values: &[f64]) -> f64 {
        assert_eq!(values.len(), self.values.len());
        let errors =
            values.iter().zip(&self.values).map(|(y, r)| (y - r).abs() / (r.abs() + self.floor));
        errors.fold(0.0, |most, error| if error.is_nan() { f64::INFINITY } else { error.max(most) })
    }

    /// Stops the comparison rather than time a wrong answer.
    pub fn check(&self, what: &str, values: &[f64], allowed: f64) {
        let error = self.error(values);
        assert!(error <= allowed, "{what} is wrong by {error:e}, where {allowed:e} is allowed");
    }
}

#[derive(Clone, Copy)]
struct Point {
    tolerance: Tolerance,
    error: f64,
    seconds: f64,
}

/// One method's points, from loose tolerances to tight.
pub struct Curve {
    pub library: &'static str,
    pub method: &'static str,
    pub flags: Flags,
    points: Vec<Point>,
}

impl Curve {
    /// Interpolated on logarithmic scales; `None` if the method never gets there.
    pub fn seconds_at(&self, error: f64) -> Option<f64> {
        let first = self.points.iter().position(|point| point.error <= error)?;
        let tight = self.points[first];
        let between = self.points[..first].last().map_or(tight.seconds, |loose| {
            let share = (error / tight.error).ln() / (loose.error / tight.error).ln();
            tight.seconds * (loose.seconds / tight.seconds).powf(share)
        });
        Some(self.points[first..].iter().map(|point| point.seconds).fold(between, f64::min))
    }
}

/// Tolerances from 0.1 down, three to a power of ten, until the error is well below all [`ERRORS`].
fn sweep(entrant: &Entrant, reference: &Reference) -> Vec<Point> {
    let (mut points, mut values) = (Vec::<Point>::new(), reference.values.clone());
    for third in 3..=45 {
        let rtol = 10_f64.powf(-f64::from(third) / 3.0);
        let tolerance = Tolerance { rtol, atol: rtol * reference.floor };
        values.fill(f64::NAN);
        let start = Instant::now();
        let solved = (entrant.solve)(tolerance, &mut values);
        let (error, slow) =
            (reference.error(&values).max(f64::EPSILON), start.elapsed() > PATIENCE);
        if solved && error.is_finite() {
            points.push(Point { tolerance, error, seconds: f64::INFINITY });
        }
        let settled = points.iter().rev().take_while(|point| point.error < 5e-11).count() >= 3;
        // A loose tolerance can be slow by going astray, and a busy machine can stall one run.
        let rerun = || timing::seconds(&mut || _ = (entrant.solve)(tolerance, &mut values), 1);
        if settled || (slow && error < 1e-2 && { rerun }() > PATIENCE.as_secs_f64()) {
            break;
        }
    }

    // Errors that cancel by luck earn nothing: a tolerance is credited with the worst error of
    // itself and the next two.
    let errors: Vec<f64> = points.iter().map(|point| point.error).collect();
    for (index, point) in points.iter_mut().enumerate() {
        point.error = errors[index..].iter().copied().take(3).fold(0.0, f64::max);
    }
    let useful = points.iter().position(|point| point.error <= ERRORS[0]).unwrap_or(points.len());
    points.split_off(useful.saturating_sub(1))
}

/// Every entrant on one problem.
pub struct Contest {
    pub name: &'static str,
    pub curves: Vec<Curve>,
}

impl Contest {
    /// It times them for about so many `seconds`.
    pub fn run(
        name: &'static str,
        entrants: &[Entrant],
        reference: &Reference,
        seconds: f64,
    ) -> Self {
        let curve = |entrant: &Entrant| {
            let Entrant { library, method, flags, .. } = *entrant;
            Curve { library, method, flags, points: sweep(entrant, reference) }
        };
        let mut curves: Vec<Curve> = entrants.iter().map(curve).collect();
        let mut jobs = Vec::new();
        for (entrant, curve) in entrants.iter().zip(&curves) {
            for &Point { tolerance, .. } in &curve.points {
                let mut values = reference.values.clone();
                jobs.push(move || {
                    assert!((entrant.solve)(black_box(tolerance), black_box(&mut values)))
                });
            }
        }
        let times = timing::interleaved(&mut jobs, seconds);
        for (point, seconds) in curves.iter_mut().flat_map(|curve| &mut curve.points).zip(times) {
            point.seconds = seconds;
        }
        Self { name, curves }
    }

    /// The quickest of the chosen curves at this error, and its time.
    pub fn fastest(&self, error: f64, chosen: impl Fn(&Curve) -> bool) -> Option<(&Curve, f64)> {
        let curves = self.curves.iter().filter(|curve| chosen(curve));
        let times = curves.filter_map(|curve| Some((curve, curve.seconds_at(error)?)));
        times.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How many times faster `ours` is than `theirs`, at each error that both reach.
    pub fn lead(&self, ours: impl Fn(&Curve) -> bool, theirs: impl Fn(&Curve) -> bool) -> Lead {
        let (mut ratios, mut rivals, mut unreached) = (Vec::new(), Vec::new(), None);
        for error in ERRORS {
            match (self.fastest(error, &ours), self.fastest(error, &theirs)) {
                (Some((_, own)), Some((rival, seconds))) => {
                    ratios.push(seconds / own);
                    if !rivals.contains(&rival.library) {
                        rivals.push(rival.library);
                    }
                }
                (None, Some(_)) => unreached = unreached.or(Some(error)),
                (_, None) => {}
            }
        }
        Lead { ratios, rivals, unreached }
    }
}

pub struct Lead {
    pub ratios: Vec<f64>,
    /// The libraries that were the fastest of `theirs` at some error.
    pub rivals: Vec<&'static str>,
    /// The largest error that only `theirs` achieved.
    pub unreached: Option<f64>,
}

impl Lead {
    /// The geometric mean of the ratios.
    pub fn mean(&self) -> f64 {
        (self.ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / self.ratios.len() as f64).exp()
    }
}

pub fn is(library: &str, method: &str) -> impl Fn(&Curve) -> bool {
    move |curve| curve.library == library && curve.method == method
}
