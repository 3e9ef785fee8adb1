//! Square matrices of contacts or of migration.

use crate::error::{Result, StrataError, require, require_length, require_positive};
use crate::support::arguments::{Reals, listed};

/// A square matrix with a row and a column for each stratum of an axis, and no negative entry.
/// Only entries other than zero are kept, so that work and memory grow with their number.
///
/// ```
/// use epiode::strata::Weights;
///
/// // By the young's account there are 600 contacts between the ages; by the old's, 200.
/// let (survey, people) = (Weights::new([[9.0, 2.0], [2.0, 3.0]])?, [300.0, 100.0]);
/// assert_eq!(survey.reciprocity_error(people)?, 0.5);
/// assert_eq!(survey.reciprocal(people)?.get(1, 0), Some(4.0));
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// Where each row starts in `entries`, and where the last ends.
    starts: Vec<usize>,
    /// Columns, rising within each row, and their values.
    entries: Vec<(usize, f64)>,
}

/// No axis has more strata, since no model has more compartments.
pub(super) const MAX_COMPARTMENTS: usize = 4_000_000;

impl Weights {
    /// The matrix with these rows.
    ///
    /// # Errors
    /// If it is not square, or an entry is negative or not finite.
    pub fn new(rows: impl IntoIterator<Item = impl Reals>) -> Result<Self> {
        let rows: Vec<_> = rows.into_iter().map(listed).collect();
        if let Some(row) = rows.iter().position(|row| row.len() != rows.len()) {
            let (found, rows) = (rows[row].len(), rows.len());
            return Err(StrataError::NotSquare { row, found, rows }.into());
        }
        let entries = rows.iter().enumerate().flat_map(|(row, values)| {
            values.iter().enumerate().map(move |(column, &value)| (row, column, value))
        });
        Self::sparse(rows.len(), entries)
    }

    /// The matrix of `size` rows whose entries are zero but for these, each given as
    /// `(row, column, value)` and counted from 0. Entries at one place add up.
    ///
    /// # Errors
    /// If a place is outside the matrix, or a value is negative or not finite.
    pub fn sparse(
        size: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        let fits = (1..=MAX_COMPARTMENTS).contains(&size);
        require(fits, "the number of a matrix's rows", size as f64, "from 1 to 4 million")?;
        let check = |row, column, value: f64| match value >= 0.0 && value.is_finite() {
            true => Ok(()),
            false => Err(StrataError::BadEntry { row, column, value }),
        };
        let mut kept = Vec::new();
        for (row, column, value) in entries {
            let (last, limit) = (row.max(column), "below the matrix's size, counting from 0");
            require(last < size, "an entry's row or column", last as f64, limit)?;
            check(row, column, value)?;
            kept.extend((value > 0.0).then_some((row, column, value)));
        }
        kept.sort_by_key(|&(row, column, _)| (row, column));

        let (mut starts, mut entries) = (vec![0; size + 1], Vec::new());
        for repeats in kept.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let ((row, column, _), value) = (repeats[0], repeats.iter().map(|entry| entry.2).sum());
            check(row, column, value)?;
            entries.push((column, value));
            starts[row + 1] += 1;
        }
        for row in 0..size {
            starts[row + 1] += starts[row];
        }
        Ok(Self { starts, entries })
    }

    /// How many rows there are, and how many columns.
    #[must_use]
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// An entry, if it is inside the matrix.
    #[must_use]
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        (row.max(column) < self.size()).then(|| self.at(row, column))
    }

    /// How far a contact matrix is from reciprocal, from 0 to 1, for strata of these sizes.
    ///
    /// Strata i and j must agree on how often they meet: Nᵢ·cᵢⱼ = Nⱼ·cⱼᵢ. This is the largest
    /// difference of the two sides, as a share of their sum.
    ///
    /// # Errors
    /// If there is not one positive size for each stratum.
    pub fn reciprocity_error(&self, population: impl Reals) -> Result<f64> {
        let reciprocal = self.reciprocal(population)?;
        let errors = reciprocal.entries().map(|(i, j, mean)| (self.at(i, j) / mean - 1.0).abs());
        Ok(errors.fold(0.0, f64::max))
    }

    /// The contact matrix in which each pair of strata meets at the mean of their two accounts:
    /// (Nᵢ·cᵢⱼ + Nⱼ·cⱼᵢ) / 2Nᵢ.
    ///
    /// # Errors
    /// If there is not one positive size for each stratum.
    pub fn reciprocal(&self, population: impl Reals) -> Result<Self> {
        let people = listed(population);
        require_length("the population", people.len(), self.size())?;
        people.iter().try_for_each(|&size| require_positive("a stratum's population", size))?;
        let halves = self.entries().flat_map(|(i, j, contacts)| {
            [(i, j, 0.5 * contacts), (j, i, 0.5 * contacts * (people[i] / people[j]))]
        });
        Self::sparse(self.size(), halves)
    }

    /// The columns and values of a row's entries other than zero.
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// The row, column and value of each entry other than zero.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.size()).flat_map(|i| self.row(i).iter().map(move |&(j, value)| (i, j, value)))
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        let row = self.row(row);
        row.binary_search_by_key(&column, |entry| entry.0).map_or(0.0, |found| row[found].1)
    }
}

/// A [`Weights`], a `data::Matrix`, or the rows of one: an array, slice or `Vec` of arrays, slices or `Vec`s.
/// With their features, a matrix of ndarray or nalgebra is one too. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a matrix of `f64`",
    label = "give rows of numbers with decimal points, as in `[[9.0, 1.0], [3.0, 2.0]]`"
)]
pub trait IntoWeights: Convert {}

#[diagnostic::do_not_recommend]
impl<T: Convert> IntoWeights for T {}

/// What seals [`IntoWeights`], and does its work.
pub trait Convert {
    /// A matrix with labels is put in the order of the `strata`.
    fn into_weights(self, strata: &[String]) -> Result<Weights>;
}

impl Convert for Weights {
    fn into_weights(self, _: &[String]) -> Result<Weights> {
        Ok(self)
    }
}

impl Convert for &Weights {
    fn into_weights(self, _: &[String]) -> Result<Weights> {
        Ok(self.clone())
    }
}

macro_rules! rows {
    ($([$($generics:tt)*] $List:ty),*) => {$(
        impl<R: AsRef<[f64]>, $($generics)*> Convert for $List {
            fn into_weights(self, _: &[String]) -> Result<Weights> {
                Weights::new(self.iter().map(AsRef::as_ref))
            }
        }
    )*};
}

rows!([const N: usize] [R; N], [const N: usize] &[R; N], [] &[R], [] Vec<R>, [] &Vec<R>);
