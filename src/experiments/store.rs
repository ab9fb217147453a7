//! A sweep that writes to a file as it goes, and resumes from it.
//!
//! Each row is appended with one write as soon as it is finished, so a kill can cut at most the last
//! one short. When all are there, the file is replaced by a sorted copy.

use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::Path;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use super::merge::Pile;
use super::results::Results;
use super::sheet;
use super::sweep::Sweep;
use crate::error::{Error, Result, refuse};
use crate::files::check_writable;
use crate::limits::MAX_DATA_BYTES;

/// The part of a sweep that one machine runs: the rows whose number leaves I when divided by N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Every row.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

/// Reads `I/N`, with I from 0.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) if index < count => Ok(Self { index, count }),
            _ => refuse!("`{text}` is not a shard. Write I/N with I from 0 to N - 1, such as 0/4"),
        }
    }
}

/// Opens the file for appending, and keeps other sweeps out of it.
fn claim(path: &Path) -> Result<File> {
    let file = File::options()
        .read(true)
        .append(true)
        .create(true)
        .open(path)
        .map_err(|it| Error::writing(path, it))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            refuse!(
                "another sweep is writing {}. Wait for it, or give each shard its own file",
                path.display()
            )
        }
        // Some network file systems have no locks.
        _ => Ok(file),
    }
}

impl Sweep {
    /// Runs the rows of a shard that the file does not hold yet, and returns all that it then holds,
    /// with the number that were there before.
    ///
    /// # Errors
    /// If the file is from another sweep or cannot be written, a run fails, or the sweep is interrupted.
    pub fn run_to_file(&self, path: impl AsRef<Path>, shard: Shard) -> Result<(Results, usize)> {
        let path = path.as_ref();
        check_writable(path)?;
        if path.metadata().is_ok_and(|it| !it.is_file() || it.len() > MAX_DATA_BYTES) {
            refuse!("a sweep cannot be resumed from {}. Name an ordinary file, below 1 GiB", path.display());
        }
        let mut file = claim(path)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(|source| Error::reading(path, source))?;
        let mut results = self.stored(path, &bytes)?;
        let resumed = results.rows.len();
        let mut tidy = Vec::new();
        results.write(&mut tidy).map_err(|source| Error::writing(path, source))?;
        if let Some(rest) = tidy.strip_prefix(bytes.as_slice()) {
            file.write_all(rest).map_err(|source| Error::writing(path, source))?;
        } else {
            results.save(path)?;
            file = claim(path)?;
        }

        let is_stored = |index: &u64| results.rows.binary_search_by_key(index, |row| row.index).is_ok();
        let own = (0..self.header.rows).filter(|index| index % shard.count == shard.index);
        let wanted: Vec<u64> = own.filter(|index| !is_stored(index)).collect();
        self.monitor().begin(wanted.len() as u64);
        // After a failed write nothing more is appended, or it would run on from the torn row.
        let sink = Mutex::new(Some(&file));
        let fresh = self.run_rows(&wanted, |row, _| {
            let line = self.header.line(&row);
            let mut sink = sink.lock().unwrap_or_else(PoisonError::into_inner);
            let mut file = sink
                .take()
                .ok_or_else(|| Error::writing(path, std::io::Error::other("an earlier write failed")))?;
            file.write_all(&line).map_err(|source| Error::writing(path, source))?;
            *sink = Some(file);
            Ok(row)
        })?;
        if !fresh.is_empty() {
            results.rows.extend(fresh);
            results.rows.sort_by_key(|row| row.index);
            results.save(path)?;
        }
        Ok((results, resumed))
    }

    /// The rows of this sweep that a file holds. Those that a spreadsheet has rounded are run again.
    fn stored(&self, path: &Path, bytes: &[u8]) -> Result<Results> {
        let mut pile = Pile::default();
        if !self.header.titles().starts_with(bytes) {
            let sheet = sheet::parse(path, bytes)?;
            if sheet.header.as_ref().is_some_and(|header| header.id != self.header.id) {
                refuse!(
                    "{} holds a different sweep: its protocol, points, trials, seed, scheduler or limits differ. \
                     Repeat the earlier command to resume it, or choose another file",
                    path.display()
                );
            }
            if sheet.has_additions {
                refuse!(
                    "{} has lines or columns that resuming would lose. Copy its rows with `netknit merge`, and resume the copy",
                    path.display()
                );
            }
            pile.add(path, sheet)?;
        }
        let rows =
            pile.entries.into_values().filter(|entry| !entry.is_rounded).map(|entry| entry.row).collect();
        Ok(Results { header: self.header.clone(), rows })
    }
}
