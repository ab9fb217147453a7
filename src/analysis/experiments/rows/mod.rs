//! The rows of a sweep: in memory, in their file, and put together again from several files.

mod cells;
mod columns;
mod merge;
mod reader;
mod row_set;

pub(super) use columns::{ExtraTime, Header, NO_PARAMS};
pub use merge::{Merged, merge};
pub(super) use reader::RowReader;
pub(super) use row_set::RowSet;

use std::io::{self, Write};
use std::path::Path;

use crate::error::{Result, refuse};
use crate::input::files::{spare_protocol, write_atomically};
use crate::input::machine::{Bytes, free_memory};
use crate::simulation::judge::Verdict;
use crate::simulation::run::Outcome;

/// A generous estimate of the memory that a row takes, with its strings.
pub(super) const ROW_BYTES: u64 = 320;

/// Makes room for this many rows in all, unless memory would not suffice.
pub(super) fn make_room(rows: &mut Vec<Row>, count: usize) -> Result<()> {
    let needed = count as u64 * ROW_BYTES;
    if needed > free_memory() {
        let (needed, free) = (Bytes(needed), Bytes(free_memory()));
        refuse!(
            "{count} rows need about {needed} of memory, and {free} is free. Use fewer rows, or allow more memory"
        );
    }
    rows.reserve_exact(count.saturating_sub(rows.len()));
    Ok(())
}

/// One trial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Its place in the whole sweep, from 0.
    pub index: u64,
    /// What its series holds fixed, such as "k=3 l=2" or "k=log l=default"; "none" with no parameters.
    pub series: String,
    /// The value of each parameter, in the protocol's order.
    pub params: Vec<i64>,
    /// The number of nodes.
    pub n: u64,
    /// Its number among the trials of its point, from 0.
    pub trial: u64,
    /// The seed with which `run` gives it again.
    pub seed: u64,
    /// The scheduler's name.
    pub scheduler: String,
    /// What was proved.
    pub verdict: Verdict,
    /// The last step that changed the output graph.
    pub running_time: u64,
    /// The step at which the run ended.
    pub steps: u64,
    /// How many steps were effective.
    pub effective_steps: u64,
    /// Edges of the final output graph.
    pub edges: u64,
    /// Its connected components.
    pub components: u64,
    /// Whether it is in the target language, if there is one.
    pub target_holds: Option<bool>,
    /// The last step that did more than swap two states, if the counts are proved to be final.
    pub settling_time: Option<u64>,
    /// The steps that the repair took after the last crash, if there was one and the run is decided.
    pub repair_time: Option<u64>,
    /// The step at which a condition on the counts last came true, if it is proved to hold for ever. It is left
    /// out of a sweep in which it can only be the settling time.
    pub convergence_time: Option<u64>,
}

/// Some or all rows of one sweep, in order.
#[derive(Clone, Debug)]
pub struct Results {
    pub(super) header: Header,
    pub(super) rows: Vec<Row>,
}

impl Row {
    pub(super) fn of(index: u64, trial: u64, series: &str, outcome: &Outcome) -> Self {
        Self {
            index,
            series: series.into(),
            params: outcome.protocol().params().map(|(_, value)| value).collect(),
            n: outcome.n().into(),
            trial,
            seed: outcome.seed(),
            scheduler: outcome.scheduler_name().into(),
            verdict: outcome.verdict(),
            running_time: outcome.running_time(),
            steps: outcome.steps(),
            effective_steps: outcome.effective_steps(),
            edges: outcome.edge_count(),
            components: outcome.components().into(),
            target_holds: outcome.target_holds(),
            settling_time: outcome.settling_time(),
            repair_time: outcome.repair_time(),
            convergence_time: outcome.convergence_time(),
        }
    }

    /// Running time / n.
    pub fn parallel_time(&self) -> f64 {
        self.running_time as f64 / self.n as f64
    }
}

impl Results {
    pub(super) fn new(header: Header, mut rows: Vec<Row>) -> Self {
        rows.sort_unstable_by_key(|row| row.index);
        Self { header, rows }
    }

    /// The protocol's name.
    pub fn protocol(&self) -> &str {
        &self.header.protocol
    }

    /// The rows that are here, in order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// A copy of each row, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row> {
        self.rows.iter().cloned()
    }

    /// The row that has this number, if it is here.
    pub(super) fn find(&self, index: u64) -> Option<&Row> {
        self.rows.binary_search_by_key(&index, |row| row.index).ok().map(|position| &self.rows[position])
    }

    /// How many rows the whole sweep has.
    pub fn planned_rows(&self) -> u64 {
        self.header.rows
    }

    /// Writes the CSV.
    ///
    /// # Errors
    /// If the file cannot be written, or holds a protocol.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        spare_protocol(path.as_ref())?;
        write_atomically(path.as_ref(), |out| self.write(out))
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.header.titles())?;
        for row in &self.rows {
            out.write_all(&self.header.line(row))?;
        }
        Ok(())
    }
}
