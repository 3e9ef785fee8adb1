//! A solution as a table.

use super::{Cell, Csv};
use crate::scalar::Real;
use crate::solve::Solution;
use crate::system::{Names, State};

impl<Y: State> Solution<Y> {
    /// A row for each of [`times`](Self::times), with the column `time` and one for each
    /// compartment. Needs the feature `data` or `plot`.
    ///
    /// Components that have no names are called `y0`, `y1` and so on.
    ///
    /// ```
    /// use epiode::{Ivp, methods::Tsit5, models::Sir};
    ///
    /// let model = Sir::default();
    /// let weekly = Ivp::new(&model, (0.0, 14.0), Sir::INITIAL).save_at([0.0, 7.0, 14.0]);
    /// let csv = weekly.solve(Tsit5.adaptive())?.to_csv(); // then csv.save("sir.csv")?
    /// assert!(csv.to_string().starts_with("time,S,I,R\n0.0,999.0,1.0,0.0\n7.0,"));
    /// # Ok::<(), epiode::Error>(())
    /// ```
    pub fn to_csv(&self) -> Csv {
        wide(&self.column_names(), self.times(), self.states())
    }

    /// A row for each compartment at each time, with the columns `time`, `compartment`, one for
    /// each axis of [strata](crate::strata), and `value`. Needs the feature `data` or `plot`.
    pub fn to_tidy_csv(&self) -> Csv {
        tidy(&self.column_names(), self.times(), self.states())
    }

    /// The names of the components, with `y0`, `y1` and so on for those that have none.
    pub(crate) fn column_names(&self) -> Names {
        let length = self.final_state().as_ref().len();
        if let Some(names) = self.names().filter(|names| names.len() == length) {
            return names.clone();
        }
        let name = |index| {
            self.names()
                .and_then(|names| names.get(index))
                .map_or_else(|| format!("y{index}"), str::to_owned)
        };
        (0..length).map(name).collect()
    }
}

pub(super) fn wide<Y: State>(names: &Names, times: &[Y::Real], states: &[Y]) -> Csv {
    let mut csv = Csv::new(["time"].into_iter().chain(names.iter()));
    for (time, state) in times.iter().zip(states) {
        for value in [time].into_iter().chain(state.as_ref()) {
            csv.push(Cell::Number(value.widen()));
        }
    }
    csv
}

pub(super) fn tidy<Y: State>(names: &Names, times: &[Y::Real], states: &[Y]) -> Csv {
    let axes = names.axes();
    let axis_names = axes.iter().flat_map(|axes| axes.axes()).map(|axis| axis.name.as_str());
    let mut csv = Csv::new(["time", "compartment"].into_iter().chain(axis_names).chain(["value"]));
    let labels = |index: usize| match axes {
        Some(axes) => {
            let base = axes.bases()[index / axes.stratum_count()].as_str();
            [vec![base], axes.strata_of(index)].concat()
        }
        None => vec![&names[index]],
    };
    let labels: Vec<_> = (0..names.len()).map(labels).collect();
    for (time, state) in times.iter().zip(states) {
        for (labels, value) in labels.iter().zip(state.as_ref()) {
            csv.push(Cell::Number(time.widen()));
            labels.iter().for_each(|label| csv.push(Cell::Text(label)));
            csv.push(Cell::Number(value.widen()));
        }
    }
    csv
}
