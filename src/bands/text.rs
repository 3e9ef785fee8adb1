//! Bands as text, in the format that docs/bands.md describes.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::Bands;
use super::distribution::Distribution;
use super::histogram::{Contents, Histogram};
use crate::error::{BandsError, Error, Result};
use crate::support::records::{Reader, checksum, only, pair};

const FORMAT: &str = "epiode-bands";
const VERSION: u32 = 1;

/// Writes all that the bands hold, for `parse` to read back exactly.
impl fmt::Display for Bands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.are_counts { " counts" } else { "" };
        let mut text = format!("{FORMAT}{kind} {VERSION}\ntimes");
        self.times.iter().try_for_each(|time| write!(text, " {time:?}"))?;
        text += "\ncompartments";
        self.names.iter().try_for_each(|name| write!(text, " '{}'", escape(name)))?;
        text += "\nruns";
        self.ranges().iter().try_for_each(|runs| write!(text, " {runs:?}"))?;
        write!(text, "\nfailures {}", self.failures)?;
        self.first_failure.iter().try_for_each(|run| write!(text, " {run}"))?;
        for distribution in &self.distributions {
            write_side(&mut text, "negative", distribution.negative.as_deref())?;
            write!(text, "\nzeros {}", distribution.zeros)?;
            write_side(&mut text, "positive", distribution.positive.as_deref())?;
        }
        writeln!(f, "{text}\nchecksum {:016x}", checksum(&text))
    }
}

fn write_side(text: &mut String, keyword: &str, side: Option<&Histogram>) -> fmt::Result {
    write!(text, "\n{keyword}")?;
    let Some(side) = side else { return Ok(()) };
    let Contents { least, greatest, pooled, counts, sums } = side.contents();
    write!(text, " {least:?} {greatest:?} {pooled}")?;
    sums.iter().try_for_each(|(index, sum)| write!(text, " {index}={sum}"))?;
    counts.iter().try_for_each(|(position, count)| write!(text, " {position}:{count}"))
}

/// Reads what `to_string` wrote. Line ends, spacing and a byte-order mark may differ; any other
/// change is an error that gives the line.
impl FromStr for Bands {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = |line, expected| BandsError::Malformed { line, expected }.into();
        let mut reader = Reader::new(text, &malformed);

        let (are_counts, version) =
            reader.read(FORMAT, "`epiode-bands` and a version", |words| {
                let counts = words.strip_prefix(&["counts"]);
                Some((counts.is_some(), only(counts.unwrap_or(words))?))
            })?;
        if version != VERSION {
            return Err(BandsError::Version(version).into());
        }
        let times: Vec<f64> = reader.read("times", "`times` and finite numbers", |words| {
            words.iter().map(|word| word.parse().ok().filter(|t: &f64| t.is_finite())).collect()
        })?;
        let names: Vec<String> =
            reader.read("compartments", "`compartments` and quoted names", |words| {
                words
                    .iter()
                    .map(|word| unescape(word.strip_prefix('\'')?.strip_suffix('\'')?))
                    .collect()
            })?;
        let mut bands = Self::new(&times, names)?.of_counts(are_counts);

        reader.read("runs", "`runs` and ranges that do not overlap", |words| {
            words.iter().try_for_each(|word| {
                let (start, end) = pair(word, "..")?;
                bands.coverage.add(start..end).ok()
            })
        })?;
        (bands.failures, bands.first_failure) =
            reader.read("failures", "`failures`, how many runs failed and the first", |words| {
                let [count, first] = words else { return (words == ["0"]).then_some((0, None)) };
                let (count, first) = (count.parse().ok()?, first.parse().ok()?);
                let held = bands.ranges().iter().any(|runs| runs.contains(&first));
                (held && (1..=bands.coverage.len()).contains(&count))
                    .then_some((count, Some(first)))
            })?;

        let successes = bands.runs_used() as u64;
        for distribution in &mut bands.distributions {
            *distribution = Distribution {
                negative: reader.read("negative", "`negative` and a histogram", read_side)?,
                zeros: reader.read("zeros", "`zeros` and a count", only)?,
                positive: reader.read("positive", "`positive` and a histogram", read_side)?,
            };
            if distribution.len() != successes {
                return Err(reader.malformed("counts that add up to the successful runs"));
            }
        }
        reader.finish()?;
        Ok(bands)
    }
}

fn read_side(words: &[&str]) -> Option<Option<Box<Histogram>>> {
    let [least, greatest, pooled, entries @ ..] = words else {
        return words.is_empty().then_some(None);
    };
    let sums = entries.iter().take_while(|word| word.contains('=')).count();
    let (sums, counts) = entries.split_at(sums);
    let contents = Contents {
        least: least.parse().ok()?,
        greatest: greatest.parse().ok()?,
        pooled: pooled.parse().ok()?,
        sums: sums.iter().map(|word| pair(word, "=")).collect::<Option<_>>()?,
        counts: counts.iter().map(|word| pair(word, ":")).collect::<Option<_>>()?,
    };
    Histogram::from_contents(contents).map(Some)
}

/// Percent-encodes all but ASCII letters, digits and `_`, so that any name is one word of ASCII.
fn escape(name: &str) -> String {
    let spell = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(spell).collect()
}

fn unescape(word: &str) -> Option<String> {
    let mut pieces = word.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (code, plain) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(plain.bytes());
    }
    String::from_utf8(bytes).ok()
}
