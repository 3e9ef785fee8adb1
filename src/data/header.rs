//! Finding the row that names the columns, below any titles.

use super::grid::{Grid, Row, TOP_ROWS};
use super::label::fold;
use super::options::{Header, bad_option};
use super::time::looks_like_time;
use crate::error::{DataError, Result};

/// The names of the columns, and where the rows under them start.
pub(super) struct Heading<'a> {
    pub(super) names: Vec<&'a str>,
    /// 0 if the caller gave the names.
    pub(super) line: usize,
    pub(super) first_row: usize,
}

impl<'a> Heading<'a> {
    /// Unless the caller has said where the header is, one that holds `wanted` is preferred.
    pub(super) fn find(grid: &'a Grid, header: &'a Header, wanted: &[&str]) -> Result<Self> {
        let index = match header {
            Header::Detect => likeliest_header(grid, wanted),
            Header::Line(line) => grid
                .rows()
                .position(|row| row.line == *line)
                .ok_or_else(|| bad_option("header_line", line, "a line that is not empty"))?,
            Header::Given(names) => {
                let names = names.iter().map(|name| name.trim()).collect();
                return Ok(Self { names, line: 0, first_row: 0 });
            }
        };
        let row = grid.row(index);
        Ok(Self { names: row.cells().collect(), line: row.line, first_row: index + 1 })
    }

    /// The column called exactly `name`, or failing that the one called so in another spelling.
    pub(super) fn position(&self, name: &str) -> Result<Option<usize>> {
        let (exact, folded) = (self.names.contains(&name), fold(name));
        let fits = |&column: &usize| match exact {
            true => self.names[column] == name,
            false => fold(self.names[column]) == folded,
        };
        let mut columns = (0..self.names.len()).filter(fits);
        match (columns.next(), columns.next()) {
            (Some(first), Some(second)) => {
                let (name, first, second) = (name.to_owned(), first + 1, second + 1);
                Err(DataError::RepeatedColumn { name, first, second }.into())
            }
            (column, _) => Ok(column),
        }
    }

    /// Whether `row` is this header again, as where files were joined.
    pub(super) fn is_repeated_by(&self, row: Row) -> bool {
        row.width() == self.names.len() && row.cells().eq(self.names.iter().copied())
    }

    /// Refuses a row whose cells a stray separator may have pushed under the wrong names. Rows
    /// that all end in empty cells are harmless.
    pub(super) fn check_widths(&self, rows: &[Row]) -> Result<()> {
        let expected = self.names.len();
        let usual = weighted_median(rows.iter().take(TOP_ROWS).map(|row| (row.width(), 1)));
        match rows.iter().find(|row| row.extent() > expected || row.width() > expected.max(usual)) {
            Some(row) => {
                let (line, found, header_line) = (row.line, row.width(), self.line);
                Err(DataError::TooManyCells { line, found, header_line, expected }.into())
            }
            None => Ok(()),
        }
    }
}

fn likeliest_header(grid: &Grid, wanted: &[&str]) -> usize {
    let top: Vec<_> = grid.rows().take(TOP_ROWS).collect();
    let has_value = |row: &Row| row.filled().any(looks_like_time);
    let valued = top.iter().filter(|row| has_value(row));
    let usual = weighted_median(valued.map(|row| (row.extent(), row.extent()))).max(2);
    let is_wide = |row: &Row| row.extent() >= usual;
    // The figures start at a full row that another follows. In a wide table that is the header.
    let starts_figures = |&k: &usize| is_wide(&top[k]) && top[k..].iter().take(2).all(has_value);
    let figures = (0..top.len()).find(starts_figures).unwrap_or(top.len());

    let wanted: Vec<_> = wanted.iter().map(|name| fold(name)).collect();
    let found = |row: Row| {
        let names: Vec<_> = row.filled().map(fold).collect();
        wanted.iter().filter(|name| names.contains(name)).count()
    };
    let merit = |&k: &usize| {
        let (row, above) = (top[k], k < figures);
        (found(row), above && is_wide(&row), !above, row.filled().count(), !has_value(&row))
    };
    let best = (0..top.len().min(figures + 1)).max_by_key(merit).unwrap_or(0);
    let complete = |&k: &usize| found(top[k]) == wanted.len();
    [best].into_iter().chain(figures..top.len()).find(complete).unwrap_or(best)
}

/// The lower median of values with weights; 0 if there are none.
fn weighted_median(items: impl Iterator<Item = (usize, usize)>) -> usize {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    let mut remaining = items.iter().map(|item| item.1).sum::<usize>().div_ceil(2);
    let reaches_half = |&(_, weight): &(usize, usize)| {
        remaining = remaining.saturating_sub(weight);
        remaining == 0
    };
    items.into_iter().find(reaches_half).map_or(0, |(value, _)| value)
}
