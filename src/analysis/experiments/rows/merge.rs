//! Putting the files of a sweep's shards back together.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::cells::Entry;
use super::row_set::without_long_counts;
use super::{Header, Results, RowReader, RowSet};
use crate::error::{Error, Result, refuse};
use crate::input::files::{Claim, is_stream};

/// The rows of several files of one sweep, and what is amiss with them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// Each row once, in order.
    pub results: Results,
    /// The numbers of the rows that no file has.
    pub missing: Vec<u64>,
    /// The numbers of the rows that were there more than once, with the same values.
    pub doubled: Vec<u64>,
    /// The numbers of the rows in which a spreadsheet has rounded a long count.
    pub rounded: Vec<u64>,
    /// How many files ended in a row that was cut short, and so left out.
    pub torn: usize,
    /// The file and the number of each line that is no trial, such as a total, and so was left out.
    pub added_lines: Vec<(PathBuf, u64)>,
}

/// Reads the files of one sweep, which may have been through a spreadsheet.
///
/// # Errors
/// If a file cannot be read, is from another sweep, or disagrees with another about a row.
pub fn merge(paths: &[impl AsRef<Path>]) -> Result<Merged> {
    let mut gathered: Option<(Header, RowSet)> = None;
    let (mut torn, mut added_lines) = (0, Vec::new());
    for path in paths.iter().map(AsRef::as_ref) {
        let file = File::open(path).map_err(|source| Error::reading(path, source))?;
        let Some(mut reader) = RowReader::open(path, file)? else { continue };
        while let Some((own, entry)) = reader.next_row()? {
            let (header, row_set) = gathered.get_or_insert_with(|| (own.clone(), RowSet::new(own.rows)));
            if !header.is_same_sweep(&own) {
                refuse!(
                    "{} is from a different sweep than the files before it. Merge the shards of one command only",
                    path.display()
                );
            }
            header.extras.extend(own.extras);
            row_set.add(path, entry)?;
        }
        torn += usize::from(reader.extras.is_torn);
        added_lines.extend(reader.extras.added_lines.iter().map(|&line| (path.to_path_buf(), line)));
    }

    let Some((header, row_set)) = gathered else { refuse!("these files hold no rows. Run the sweep first") };
    Ok(Merged {
        missing: row_set.missing(),
        doubled: row_set.doubled.ones().map(|index| index as u64).collect(),
        rounded: row_set.rounded.into_iter().collect(),
        torn,
        added_lines,
        results: Results::new(header, row_set.rows),
    })
}

impl Merged {
    /// Writes the merged CSV, unless that would replace a file that holds anything more.
    ///
    /// # Errors
    /// If the file cannot be written, a sweep is writing it, or it holds something that is not in
    /// this merge.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !path.exists() || is_stream(path) {
            return self.results.save(path);
        }
        // From the look at its rows to the rewriting, no sweep may add to it.
        let claim = Claim::take(path)?;
        if !self.covers(path, claim.contents()?).unwrap_or(false) {
            refuse!(
                "{} holds data that this merge would replace. Choose another file, or remove it",
                path.display()
            );
        }
        claim.rewrite(|out| self.results.write(out))
    }

    /// Whether everything in a file is in this merge too.
    fn covers(&self, path: &Path, file: &File) -> Result<bool> {
        let Some(mut reader) = RowReader::open(path, file)? else { return Ok(true) };
        while let Some((header, entry)) = reader.next_row()? {
            if header.id != self.results.header.id || !self.has(&entry) {
                return Ok(false);
            }
        }
        Ok(!reader.extras.has_additions())
    }

    /// Whether this merge has the row, with no fewer digits.
    fn has(&self, entry: &Entry) -> bool {
        let Some(row) = self.results.find(entry.row.index) else { return false };
        if entry.is_rounded {
            without_long_counts(row) == without_long_counts(&entry.row)
        } else {
            *row == entry.row
        }
    }
}
