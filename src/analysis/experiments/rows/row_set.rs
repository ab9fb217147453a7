//! Gathering rows from files, each number once.

use std::collections::BTreeSet;
use std::path::Path;

use fixedbitset::FixedBitSet;

use super::cells::Entry;
use super::{Row, make_room};
use crate::error::{Result, refuse};

/// Stands in `positions` for a row that has not turned up.
const ABSENT: u32 = u32::MAX;

pub(crate) struct RowSet {
    /// In the order in which they turned up.
    pub rows: Vec<Row>,
    /// For each row of the whole sweep, its position in `rows`.
    positions: Vec<u32>,
    /// The rows that turned up more than once.
    pub doubled: FixedBitSet,
    /// The rows of which there is only a copy that a spreadsheet has rounded.
    pub rounded: BTreeSet<u64>,
}

impl RowSet {
    /// For a sweep of this many rows in all.
    pub fn new(planned: u64) -> Self {
        Self {
            rows: Vec::new(),
            positions: vec![ABSENT; planned as usize],
            doubled: FixedBitSet::with_capacity(planned as usize),
            rounded: BTreeSet::new(),
        }
    }

    /// The numbers of the rows that have not turned up.
    pub fn missing(&self) -> Vec<u64> {
        let numbered = (0..).zip(&self.positions);
        numbered.filter(|&(_, &position)| position == ABSENT).map(|(index, _)| index).collect()
    }

    pub fn add(&mut self, path: &Path, entry: Entry) -> Result<()> {
        let index = entry.row.index;
        let position = self.positions[index as usize];
        if position == ABSENT {
            return self.add_new(entry);
        }

        let earlier = &self.rows[position as usize];
        let agree = if entry.is_rounded || self.rounded.contains(&index) {
            without_long_counts(earlier) == without_long_counts(&entry.row)
        } else {
            *earlier == entry.row
        };
        if !agree {
            refuse!(
                "row {index} is in {} with other values than before, so one copy was altered. \
                 Delete it, and run the sweep again to make it anew",
                path.display()
            );
        }
        self.doubled.insert(index as usize);
        if !entry.is_rounded {
            self.rounded.remove(&index);
            self.rows[position as usize] = entry.row;
        }
        Ok(())
    }

    fn add_new(&mut self, entry: Entry) -> Result<()> {
        if self.rows.len() == self.rows.capacity() {
            // Room doubles, as a vector's would, but never past the size of the whole sweep.
            let count = (2 * self.rows.len() + 1).min(self.positions.len());
            make_room(&mut self.rows, count)?;
        }
        if entry.is_rounded {
            self.rounded.insert(entry.row.index);
        }
        self.positions[entry.row.index as usize] = self.rows.len() as u32;
        self.rows.push(entry.row);
        Ok(())
    }
}

/// The part of a row that a spreadsheet never rounds.
pub(super) fn without_long_counts(row: &Row) -> Row {
    Row {
        seed: 0,
        running_time: 0,
        steps: 0,
        effective_steps: 0,
        edges: 0,
        settling_time: None,
        convergence_time: None,
        repair_time: None,
        ..row.clone()
    }
}
