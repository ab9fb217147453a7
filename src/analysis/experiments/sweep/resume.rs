//! A sweep that writes to a file as it goes, and resumes from it.
//!
//! Each row is appended with one write as soon as it is finished, so a kill can cut at most the last
//! one short. When all are there, the file is replaced by a sorted copy.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::{Shard, Sweep};
use crate::analysis::experiments::rows::{Header, Results, Row, RowReader, RowSet, make_room};
use crate::error::{Error, Result, refuse};
use crate::input::files::Claim;
use crate::simulation::run::Outcome;

/// Where finished rows go.
struct Journal<'a> {
    path: &'a Path,
    claim: Claim,
    rows: Vec<Row>,
    /// After a failed write nothing more is appended, or it would run on from the torn row.
    has_failed: bool,
}

impl Journal<'_> {
    fn add(&mut self, line: &[u8], row: Row) -> Result<()> {
        if self.has_failed {
            return Err(Error::writing(self.path, io::Error::other("an earlier write failed")));
        }
        self.claim.append(line).inspect_err(|_| self.has_failed = true)?;
        self.rows.push(row);
        Ok(())
    }
}

impl Sweep {
    /// Runs the rows of a shard that the file does not hold yet, and returns all that it then holds,
    /// with the number that were there before. The rows of a sweep that differs only by fewer
    /// trials, sizes or values of a parameter are kept.
    ///
    /// # Errors
    /// If the file is from another sweep or cannot be written, the rows would not fit in memory, a
    /// run fails, or the sweep is interrupted.
    pub fn run_to_file(&self, path: impl AsRef<Path>, shard: Shard) -> Result<(Results, usize)> {
        self.run_to_file_and_inspect(path.as_ref(), shard, |_, _| {})
    }

    /// As [`run_to_file`](Self::run_to_file), and shows `inspect` each new row with its run.
    pub(crate) fn run_to_file_and_inspect(
        &self,
        path: &Path,
        shard: Shard,
        inspect: impl Fn(&Row, &Outcome) + Sync,
    ) -> Result<(Results, usize)> {
        let (claim, stored) = self.open(path)?;
        let is_wanted = |&index: &u64| shard.has(index) && stored.find(index).is_none();
        let wanted: Vec<u64> = (0..self.header.rows).filter(is_wanted).collect();
        let (resumed, mut rows) = (stored.rows.len(), stored.rows);
        make_room(&mut rows, resumed + wanted.len())?;

        self.monitor.begin(wanted.len() as u64);
        let journal = Mutex::new(Journal { path, claim, rows, has_failed: false });
        self.run_rows(&wanted, resumed, |row, outcome| {
            inspect(&row, outcome);
            let line = self.header.line(&row);
            journal.lock().unwrap_or_else(PoisonError::into_inner).add(&line, row)
        })?;

        let Journal { claim, rows, .. } = journal.into_inner().unwrap_or_else(PoisonError::into_inner);
        let results = Results::new(self.header.clone(), rows);
        if !wanted.is_empty() {
            claim.rewrite(|out| results.write(out))?;
        }
        Ok((results, resumed))
    }

    /// Claims the file, and leaves it ready for more rows. Returns the rows that it holds.
    fn open(&self, path: &Path) -> Result<(Claim, Results)> {
        let claim = Claim::take(path)?;
        if claim.is_empty() {
            claim.append(&self.header.titles())?;
            return Ok((claim, Results::new(self.header.clone(), Vec::new())));
        }
        // It may end in mid-row, or be in a spreadsheet's format, so it is written afresh.
        let rows = match self.stored_rows(path, &claim) {
            Err(Error::Invalid(_)) if self.replaces => Vec::new(),
            rows => rows?,
        };
        let stored = Results::new(self.header.clone(), rows);
        claim.rewrite(|out| stored.write(out))?;
        Ok((Claim::take(path)?, stored))
    }

    /// The rows of this sweep that a file holds. Those that a spreadsheet has rounded are run again.
    fn stored_rows(&self, path: &Path, claim: &Claim) -> Result<Vec<Row>> {
        if self.is_cut_within_titles(path, claim)? {
            return Ok(Vec::new());
        }
        let Some(mut reader) = RowReader::open(path, claim.contents()?)? else {
            return Ok(Vec::new());
        };
        let mut stored: Option<(Header, RowSet)> = None;
        while let Some((header, entry)) = reader.next_row()? {
            let (_, row_set) = stored.get_or_insert_with(|| (header.clone(), RowSet::new(header.rows)));
            if !entry.is_rounded {
                row_set.add(path, entry)?;
            }
        }

        let rows = match stored {
            None => Some(Vec::new()),
            Some((header, row_set)) if header.is_same_sweep(&self.header) => Some(row_set.rows),
            Some((header, row_set)) => self.adopt(Results::new(header, row_set.rows)),
        };
        let Some(rows) = rows else {
            refuse!(
                "{} holds a different sweep: its protocol, seed, scheduler or limits differ, or it has points or \
                 trials that this one lacks. Repeat the earlier command to resume it, choose another file, or \
                 replace it with --force",
                path.display()
            );
        };
        if reader.extras.has_additions() {
            refuse!(
                "{} has lines or columns that resuming would lose. Copy its rows with `netknit merge`, and resume the copy",
                path.display()
            );
        }
        Ok(rows)
    }

    fn is_cut_within_titles(&self, path: &Path, claim: &Claim) -> Result<bool> {
        let titles = self.header.titles();
        let mut start = Vec::new();
        let mut head = claim.contents()?.take(titles.len() as u64 + 1);
        head.read_to_end(&mut start).map_err(|source| Error::reading(path, source))?;
        Ok(titles.starts_with(&start))
    }
}
