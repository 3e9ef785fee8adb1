//! Numbers in any national spelling.

use super::cell::{Cell, is_gap};
use super::date;
use super::grid::Row;
use super::options::DecimalMark::{self, Comma, Point};
use super::options::{ReadOptions, TimeFormat};
use crate::error::{Ambiguity, Result};

const NOT_A_NUMBER: &str = "is not a number; correct it, or if it marks a missing value name it \
                            with `Table::options().gap(..)`";
const OTHER_MARK: &str = "has a different decimal mark from the rest; correct it, or check \
                          `Table::options().decimal_mark(..)`";
const LONE_PERCENT: &str = "differs from the first value in having or lacking `%`; write all alike";

/// Reads numbers in the light of the table around them.
pub(super) struct Numbers<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) delimiter: char,
    pub(super) body: &'a [Row<'a>],
}

impl Numbers<'_> {
    /// The value of each cell, or NaN for a gap.
    pub(super) fn read(&self, cells: &[Cell]) -> Result<Vec<f64>> {
        let filled = cells.iter().filter(|cell| !is_gap(cell.text, self.options));
        if let Some(cell) = filled.clone().find(|cell| !is_number(cell.text)) {
            return Err(cell.bad(NOT_A_NUMBER));
        }
        let is_percent = |cell: &&Cell| cell.text.ends_with('%');
        let first = filled.clone().next().as_ref().map(is_percent);
        if let Some(cell) = filled.clone().find(|cell| Some(is_percent(cell)) != first) {
            return Err(cell.bad(LONE_PERCENT));
        }
        let mark = self.options.decimal_mark.map_or_else(|| self.decimal_mark(filled), Ok)?;
        let value = |cell: &Cell| match is_gap(cell.text, self.options) {
            true => Ok(f64::NAN),
            false => parse(cell.text, mark).ok_or_else(|| cell.bad(OTHER_MARK)),
        };
        cells.iter().map(value).collect()
    }

    fn decimal_mark<'c>(
        &self,
        cells: impl Iterator<Item = &'c Cell<'c>> + Clone,
    ) -> Result<DecimalMark> {
        let (points, commas) = votes(cells.clone().map(|cell| cell.text));
        if points + commas > 0 {
            return Ok(if points >= commas { Point } else { Comma });
        }
        let open = cells.clone().filter(|cell| parse(cell.text, Point) != parse(cell.text, Comma));
        let Some(first) = open.clone().next() else { return Ok(Point) };
        // In a comma-separated file a point is a decimal point, unless `950` stands beside
        // `1.200`: no one format writes both as decimals.
        let is_whole = |cell: &Cell| !cell.text.contains('.') && cell.text != "0";
        let grouped = cells.clone().any(is_whole) && open.clone().any(|c| c.text.ends_with('0'));
        let plain = self.delimiter == ',' && open.clone().all(|cell| cell.text.contains('.'));
        // The point in the month `10.2024` is no evidence.
        let is_month =
            |text: &str| text.contains('.') && date::parse(text, TimeFormat::YearMonth).is_some();
        match votes(self.body.iter().flat_map(|row| row.filled()).filter(|text| !is_month(text))) {
            (1.., 0) => Ok(Point),
            (0, 1..) if !plain || grouped => Ok(Comma),
            (0, 0) | (1.., 1..) if plain && !grouped => Ok(Point),
            _ => Err(first.ambiguous(Ambiguity::DecimalMark)),
        }
    }
}

/// How many of `texts` are numbers only with a decimal point, and how many only with a comma.
fn votes<'a>(texts: impl Iterator<Item = &'a str>) -> (usize, usize) {
    let marked = texts.filter(|text| text.chars().any(|c| matches!(to_ascii(c), '.' | ',')));
    marked.fold((0, 0), |(points, commas), text| match (parse(text, Point), parse(text, Comma)) {
        (Some(_), None) => (points + 1, commas),
        (None, Some(_)) => (points, commas + 1),
        _ => (points, commas),
    })
}

pub(super) fn is_number(text: &str) -> bool {
    parse(text, Point).or_else(|| parse(text, Comma)).is_some()
}

/// Full-width forms, typographic signs and special spaces as their ASCII equals.
pub(super) fn to_ascii(c: char) -> char {
    match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        '−' | '‐'..='–' => '-',
        '’' => '\'',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// The finite number that `text` spells with this decimal mark. `4.8%` is 4.8.
pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<f64> {
    if !text.is_ascii() {
        let ascii: String = text.chars().map(to_ascii).collect();
        return if ascii.is_ascii() { parse(&ascii, mark) } else { None };
    }
    let (decimal, thousands) = if mark == Point { ('.', ',') } else { (',', '.') };
    let text = text.strip_suffix('%').map_or(text, str::trim_end);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_separator = |c| c == thousands || c == ' ' || c == '\'';
    let end = unsigned.find(|c: char| !c.is_ascii_digit() && !is_separator(c));
    let (whole, tail) = unsigned.split_at(end.unwrap_or(unsigned.len()));
    let separator = whole.chars().find(|&c| is_separator(c));
    // `03.2024` is a month.
    let padded = whole.len() == 2 && whole.starts_with('0') && tail.len() == 5;
    if padded || tail.contains(thousands) || separator.is_some_and(|c| !is_grouped(whole, c)) {
        return None;
    }
    let value: f64 = if separator.is_none() && mark == Point {
        text.parse().ok()?
    } else {
        let digits = text[..text.len() - tail.len()].replace(is_separator, "");
        (digits + &tail.replace(decimal, ".")).parse().ok()?
    };
    value.is_finite().then_some(value)
}

/// Whether digits are grouped as in `1,234,567` or, the Indian way, `12,34,567`.
fn is_grouped(whole: &str, separator: char) -> bool {
    let Some((first, rest)) = whole.split_once(separator) else { return false };
    let sized = |size: usize| {
        let mut groups = rest.rsplit(separator).map(str::len);
        (1..=size).contains(&first.len()) && groups.next() == Some(3) && groups.all(|n| n == size)
    };
    whole.chars().all(|c| c.is_ascii_digit() || c == separator)
        && !first.starts_with('0')
        && (sized(3) || (separator == ',' && sized(2)))
}
