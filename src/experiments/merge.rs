//! Putting the files of a sweep's shards back together.

use std::collections::BTreeMap;
use std::path::Path;

use super::results::{Header, Results, Row};
use super::sheet::{self, Entry, Sheet};
use crate::error::{Result, refuse};
use crate::files::{check_writable, read_bytes};
use crate::limits::MAX_DATA_BYTES;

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
}

/// Reads the files of one sweep, which may have been through a spreadsheet.
///
/// # Errors
/// If a file cannot be read, is from another sweep, or disagrees with another about a row.
pub fn merge(paths: &[impl AsRef<Path>]) -> Result<Merged> {
    let mut pile = Pile::default();
    for path in paths.iter().map(AsRef::as_ref) {
        let bytes = read_bytes(path, MAX_DATA_BYTES)?;
        // A shard that was killed at once leaves an empty file.
        if !bytes.is_empty() {
            pile.add(path, sheet::parse(path, &bytes)?)?;
        }
    }
    let Some(header) = pile.header else { refuse!("these files hold no rows. Run the sweep first") };
    Ok(Merged {
        missing: (0..header.rows).filter(|index| !pile.entries.contains_key(index)).collect(),
        doubled: pile.doubled.into_iter().collect(),
        rounded: pile
            .entries
            .values()
            .filter(|entry| entry.is_rounded)
            .map(|entry| entry.row.index)
            .collect(),
        torn: pile.torn,
        results: Results { header, rows: pile.entries.into_values().map(|entry| entry.row).collect() },
    })
}

impl Merged {
    /// Writes the merged CSV, unless that would replace a file that holds anything more.
    ///
    /// # Errors
    /// If the file cannot be written, or holds something that is not in this merge.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        check_writable(path)?;
        if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
            let is_covered = |earlier: Sheet| {
                let kept = |entry: &Entry| {
                    self.results.rows.binary_search_by_key(&entry.row.index, |row| row.index).is_ok()
                };
                let is_same = earlier.header.is_none_or(|header| header.id == self.results.header.id);
                is_same && !earlier.has_additions && earlier.entries.iter().all(kept)
            };
            if !sheet::parse(path, &read_bytes(path, MAX_DATA_BYTES)?).is_ok_and(is_covered) {
                refuse!(
                    "{} holds data that this merge would replace. Choose another file, or remove it",
                    path.display()
                );
            }
        }
        self.results.save(path)
    }
}

/// Rows as they are gathered.
#[derive(Default)]
pub(super) struct Pile {
    header: Option<Header>,
    pub entries: BTreeMap<u64, Entry>,
    doubled: std::collections::BTreeSet<u64>,
    torn: usize,
}

impl Pile {
    pub fn add(&mut self, path: &Path, sheet: Sheet) -> Result<()> {
        self.torn += usize::from(sheet.is_torn);
        let Some(header) = sheet.header else { return Ok(()) };
        let known = self.header.get_or_insert_with(|| header.clone());
        if !known.is_same_sweep(&header) {
            refuse!(
                "{} is from a different sweep than the files before it. Merge the shards of one command only",
                path.display()
            );
        }
        for entry in sheet.entries {
            let index = entry.row.index;
            if let Some(earlier) = self.entries.get(&index) {
                if !agree(earlier, &entry) {
                    refuse!(
                        "row {index} is in {} with other values than before, so one copy was altered. \
                         Delete it, and run the sweep again to make it anew",
                        path.display()
                    );
                }
                self.doubled.insert(index);
                if entry.is_rounded {
                    continue;
                }
            }
            self.entries.insert(index, entry);
        }
        Ok(())
    }
}

fn agree(a: &Entry, b: &Entry) -> bool {
    let coarse =
        |row: &Row| Row { seed: 0, running_time: 0, steps: 0, effective_steps: 0, edges: 0, ..row.clone() };
    if a.is_rounded || b.is_rounded { coarse(&a.row) == coarse(&b.row) } else { a.row == b.row }
}
