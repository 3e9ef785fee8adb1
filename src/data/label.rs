//! Matching the names of columns and rows however they were typed.

use std::cmp::Reverse;
use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::cell::excerpt;

/// What is left of a name without its case, spacing and typography: `In bed`, `in_bed` and
/// `InBed` agree. Marks that carry meaning stay, so `1-4`, `1.4`, `14` and `HIV-`, `HIV` differ.
pub(super) fn fold(name: &str) -> String {
    let name = name.trim_start_matches(['#', ' ']);
    if name.is_ascii() { fold_characters(name.chars()) } else { fold_characters(name.nfkc()) }
}

fn fold_characters(characters: impl Iterator<Item = char>) -> String {
    let mut folded = String::new();
    let (mut previous, mut pending) = (' ', None);
    for c in characters.flat_map(char::to_lowercase).map(plain_punctuation) {
        match c {
            '-' | '.' => pending = Some(c),
            _ if c == '_' || c.is_whitespace() => pending = pending.or(Some(' ')),
            _ => {
                let mark = pending.take().filter(|&mark| mark != ' ' || previous.is_numeric());
                if c.is_numeric() && !previous.is_alphabetic() {
                    folded.extend(mark);
                }
                folded.push(c);
                previous = c;
            }
        }
    }
    folded.extend(pending.filter(|&mark| mark == '-'));
    folded
}

fn plain_punctuation(c: char) -> char {
    match c {
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        '‐'..='―' | '−' => '-',
        _ => c,
    }
}

/// The distinct names among `known`, for an error message; of very many, the nearest to `wanted`.
pub(super) fn choices<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> Vec<String> {
    const SHOWN: usize = 80;
    let mut seen = HashSet::new();
    let mut names: Vec<_> = known.filter(|name| !name.is_empty() && seen.insert(*name)).collect();
    let hidden = names.len().saturating_sub(SHOWN);
    if hidden > 0 {
        let wanted = fold(wanted);
        names.sort_by_cached_key(|name| {
            Reverse(fold(name).chars().zip(wanted.chars()).take_while(|(a, b)| a == b).count())
        });
    }
    let more = (hidden > 0).then(|| format!("and {hidden} more"));
    names.into_iter().take(SHOWN).map(excerpt).chain(more).collect()
}
