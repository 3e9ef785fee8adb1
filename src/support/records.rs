//! Stored text: lines that each begin with a keyword, and a checksum of them all.

use crate::error::{Error, Result};

/// Reads such lines, whatever their line ends and spacing.
pub(crate) struct Reader<'a> {
    lines: std::str::Lines<'a>,
    line: usize,
    checksum: u64,
    error: &'a dyn Fn(usize, &'static str) -> Error,
}

impl<'a> Reader<'a> {
    /// `error` is given the number of a line that is wrong, and what should stand there.
    pub fn new(text: &'a str, error: &'a dyn Fn(usize, &'static str) -> Error) -> Self {
        let lines = text.trim_start_matches('\u{feff}').lines();
        Self { lines, line: 0, checksum: checksum(""), error }
    }

    fn next_line(&mut self) -> Option<&'a str> {
        loop {
            self.line += 1;
            let line = self.lines.next()?;
            if !line.trim().is_empty() {
                return Some(line);
            }
        }
    }

    /// Hands `parse` the words that follow `keyword` on the next line.
    pub fn read<T>(
        &mut self,
        keyword: &str,
        expected: &'static str,
        parse: impl FnOnce(&[&str]) -> Option<T>,
    ) -> Result<T> {
        let line = self.next_line().unwrap_or_default();
        self.checksum = continued(self.checksum, line);
        let words: Vec<_> = line.split_whitespace().collect();
        words.strip_prefix(&[keyword]).and_then(parse).ok_or_else(|| self.malformed(expected))
    }

    /// Reads the checksum, which must end the text.
    pub fn finish(mut self) -> Result<()> {
        let checksum = format!("{:016x}", self.checksum);
        self.read("checksum", "a checksum that matches the lines above", |words| {
            (words == [&checksum]).then_some(())
        })?;
        self.next_line().map_or(Ok(()), |_| Err(self.malformed("nothing, after the checksum")))
    }

    pub fn malformed(&self, expected: &'static str) -> Error {
        (self.error)(self.line, expected)
    }
}

/// The value of a line that has just one.
pub(crate) fn only<T: std::str::FromStr>(words: &[&str]) -> Option<T> {
    if let [word] = words { word.parse().ok() } else { None }
}

/// The two values of a word such as `3..5`.
pub(crate) fn pair<T: std::str::FromStr>(word: &str, separator: &str) -> Option<(usize, T)> {
    let (first, second) = word.split_once(separator)?;
    Some((first.parse().ok()?, second.parse().ok()?))
}

/// The 64-bit FNV-1a hash of the words of `text`, each followed by one space.
pub(crate) fn checksum(text: &str) -> u64 {
    continued(0xcbf2_9ce4_8422_2325, text)
}

fn continued(start: u64, text: &str) -> u64 {
    let bytes = text.split_whitespace().flat_map(|word| word.bytes().chain(*b" "));
    bytes.fold(start, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
