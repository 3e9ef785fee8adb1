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

    /// Refuses a row in which a stray separator may have moved the cells up to `last_read`. Empty
    /// cells past the header are harmless if every row has them, or if nothing follows those read.
    pub(super) fn check_widths(&self, rows: &[Row], last_read: usize) -> Result<()> {
        let expected = self.names.len();
        let padded = rows.iter().map(|row| row.width()).min().unwrap_or(0).max(expected);
        let room = |row: &Row| if row.width() > padded { last_read + 1 } else { expected };
        match rows.iter().find(|row| row.extent() > room(row)) {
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
    let usual = usual_extent(valued.map(|row| row.extent()).collect()).max(2);
    let is_wide = |row: &Row| 4 * row.extent() >= 3 * usual;
    // The figures start at a full row with several of them, or with more below. In a wide table
    // that row is the header.
    let starts_figures = |&k: &usize| {
        let several = top[k].filled().filter(|text| looks_like_time(text)).nth(2).is_some();
        is_wide(&top[k]) && (several || top[k..].iter().take(2).all(has_value))
    };
    let first_full = || top.iter().position(|row| is_wide(row) && has_value(row));
    let figures = (0..top.len()).find(starts_figures).or_else(first_full).unwrap_or(top.len());

    let wanted: Vec<_> = wanted.iter().map(|name| fold(name)).collect();
    let found = |row: Row| {
        let names: Vec<_> = row.filled().map(fold).collect();
        wanted.iter().filter(|name| names.contains(name)).count()
    };
    let merit = |&k: &usize| {
        let (row, above) = (top[k], k < figures);
        let is_units = row.filled().all(|text| text.starts_with(['(', '[']) || text == "-");
        let named = if is_units { 0 } else { row.filled().count() };
        (found(row), above && is_wide(&row), !above, named, !has_value(&row))
    };
    let best = (0..top.len().min(figures + 1)).max_by_key(merit).unwrap_or(0);
    let complete = |&k: &usize| found(top[k]) == wanted.len();
    let heads_values = |&k: &usize| wanted.len() >= 2 && top.get(k + 1).is_some_and(has_value);
    let earlier = (0..best).filter(heads_values);
    earlier.chain([best]).chain(figures..top.len()).find(complete).unwrap_or(best)
}

/// The length of the row that holds the median cell, so that many short titles count for little.
fn usual_extent(mut extents: Vec<usize>) -> usize {
    extents.sort_unstable();
    let mut remaining = extents.iter().sum::<usize>().div_ceil(2);
    let reaches_half = |extent: &usize| {
        remaining = remaining.saturating_sub(*extent);
        remaining == 0
    };
    extents.into_iter().find(reaches_half).unwrap_or(0)
}
