//! Files that many processes use at once, any of which may be killed at any moment.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use crate::error::{ClusterError, Error, Result};

/// A number that differs between processes, even on different machines.
pub(super) fn unique() -> u64 {
    RandomState::new().hash_one(std::process::id())
}

/// A file's text, or its first `limit` bytes.
pub(super) fn read(path: &Path, limit: u64) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit).read_to_end(&mut bytes))
        .map_err(|error| Error::io(path, &error))?;
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

/// Makes the error for a line of a file.
pub(super) fn damaged(path: &Path) -> impl Fn(usize, &'static str) -> Error {
    move |line, expected| ClusterError::Damaged { path: path.to_owned(), line, expected }.into()
}

/// Writes a file that others see whole or not at all.
pub(super) fn write(path: &Path, text: &str) -> Result<()> {
    publish(path, text, |draft| fs::rename(draft, path))
}

/// The same, unless the file exists. Of processes that try at once, one succeeds.
pub(super) fn write_once(path: &Path, text: &str) -> Result<()> {
    publish(path, text, |draft| {
        // Some file systems have no hard links.
        match fs::hard_link(draft, path).or_else(|_| create(path, text)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
            outcome => outcome,
        }
    })
}

fn publish(path: &Path, text: &str, reveal: impl Fn(&Path) -> io::Result<()>) -> Result<()> {
    let draft = path.with_extension(format!("{:016x}.unfinished", unique()));
    let outcome = create(&draft, text).and_then(|()| reveal(&draft));
    // Nothing reads a draft, so one that is left does no harm.
    _ = fs::remove_file(draft);
    outcome.map_err(|error| Error::io(path, &error))
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    file.write_all(text.as_bytes())?;
    file.sync_all()
}

/// Which work a process may claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Eligible {
    /// That which nobody has begun. Every file system can tell.
    Untouched,
    /// That too whose owner has died, and so has lost its lock. Where locks do not reach other
    /// machines, all work looks so, and a part may be solved twice, to the same bits.
    Abandoned,
}

/// A locked file, which tells others that this process is at work on a part.
pub(super) struct Claim {
    path: PathBuf,
    _lock: File,
}

impl Claim {
    /// `None` if the work is another's.
    pub fn take(path: PathBuf, eligible: Eligible) -> Result<Option<Self>> {
        let mut options = File::options();
        options.write(true).create(true).create_new(eligible == Eligible::Untouched);
        match options.open(&path) {
            Ok(file) if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) => Ok(None),
            Ok(file) => Ok(Some(Self { path, _lock: file })),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
            Err(error) => Err(Error::io(&path, &error)),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
    }
}
