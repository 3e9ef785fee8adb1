//! Ensembles of runs by chance.
#![allow(private_bounds, private_interfaces, reason = "the hidden methods serve this crate alone")]

use fearless_simd::Level;

use super::reduction::Reduction;
use super::simulator::Chunk;
use super::{Ensemble, Simulator, Vectors};
use crate::compartmental::Model;
use crate::error::Result;
use crate::stochastic::{Path, Record, Request, Seeded, Stochastic, Watch, check, simulate};
use crate::system::{State, Total};

impl<K: Stochastic> Simulator for Seeded<K> {
    const BY_CHANCE: bool = true;

    fn description(&self) -> String {
        self.recipe()
    }

    fn check_settings(&self, _compartments: usize) -> Result<()> {
        Request::new(self, (0.0, 0.0), Level::baseline()).check()
    }

    fn check_model(&self, model: &impl Model, span: (f64, f64)) -> Result<()> {
        check(&Request::new(self, span, Level::baseline()), model)
    }

    fn make_runs<M: Model, Y: State<Real = f64>, R: Reduction<Y>>(
        &self,
        chunk: Chunk<'_, M, Y, R>,
    ) {
        let Chunk { runs, run, span, vectors, reduction, sink } = chunk;
        let (request, mut states) = (Request::new(self, span, level(vectors)), Vec::new());
        simulate(&request, runs, run, &|model| reduction.watch(model), &mut |index, record| {
            match record {
                Ok(record) => reduction.present(record, &mut states, |own| sink(index, Ok(own))),
                Err(error) => sink(index, Err(error)),
            }
        });
    }
}

impl<M: Model, Y: State<Real = f64>> Ensemble<'_, M, Y> {
    /// The first time at which a compartment, or a [`Total`], is empty in each run by chance, or
    /// `None` if it never is. That may be the start. A run goes no further than this time.
    #[must_use]
    pub fn extinction_times(
        &self,
        method: Seeded<impl Stochastic>,
        compartments: impl Total + Sync,
    ) -> Vec<Result<Option<f64>>> {
        let watch = |model: &M| {
            let names = model.compartment_names();
            compartments.indices_in(Some(&names), names.len()).map(Watch::Extinction)
        };
        self.collect_records(&method, &watch, &|_, record| {
            (record.tally == 0.0).then_some(record.time)
        })
    }

    /// The whole of each run by chance. They may hold a billion numbers between them, in equal shares.
    #[must_use]
    pub fn paths(&self, method: Seeded<impl Stochastic>) -> Vec<Result<Path<Y>>> {
        let share = Path::<Y>::MOST_NUMBERS.min(1_000_000_000 / self.runs.len().max(1) as u64);
        self.collect_records(&method, &|_| Ok(Watch::Moves(share)), &|index, record| {
            let (model, start) = (self.run)(index);
            Path::new(
                &Request::new(&method, self.span, Level::baseline()),
                &model,
                start,
                &record.moves,
            )
        })
    }

    fn collect_records<T: Send>(
        &self,
        method: &Seeded<impl Stochastic>,
        watch: &(dyn Fn(&M) -> Result<Watch<'static>> + Sync),
        keep: &(dyn Fn(usize, &Record) -> T + Sync),
    ) -> Vec<Result<T>> {
        let request = Request::new(method, self.span, level(self.vectors));
        self.collect_chunks(true, 0, &|first, halt, results| {
            let run = |index| {
                halt.check();
                (self.run)(index)
            };
            simulate(&request, first..first + results.len(), &run, watch, &mut |index, record| {
                results[index - first] = record.map(|record| keep(index, record));
            });
        })
    }
}

/// The widest instructions that the processor has, up to `widest`.
fn level(widest: Vectors) -> Level {
    let level = Level::new();
    match widest {
        Vectors::Avx512 => level,
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Vectors::Avx2 => level.as_avx2().map_or(Level::baseline(), Level::Avx2),
        _ => Level::baseline(),
    }
}
