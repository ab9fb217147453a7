//! The rows of a sweep: in memory, in their file, and put together again from several files.

mod cells;
mod columns;
mod merge;
mod packed;
mod pile;
mod reader;

pub(super) use columns::{Extra, Header, NO_PARAMS};
pub use merge::{Merged, merge};
pub(super) use packed::PackedRows;
pub(super) use pile::Pile;
pub(super) use reader::RowReader;

use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;

use crate::error::Result;
use crate::files::{spare_protocol, write_atomically};
use crate::observer::Verdict;
use crate::run::Outcome;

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
}

/// Some or all rows of one sweep, in order.
#[derive(Clone, Debug)]
pub struct Results {
    pub(super) header: Header,
    packed: PackedRows,
    /// Made only if [`rows`](Self::rows) is called.
    unpacked: OnceLock<Vec<Row>>,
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
            edges: outcome.graph().edge_count(),
            components: outcome.graph().components().into(),
            target_holds: outcome.target_holds(),
            settling_time: outcome.settling_time(),
            repair_time: outcome.repair_time(),
        }
    }

    /// Running time / n.
    pub fn parallel_time(&self) -> f64 {
        self.running_time as f64 / self.n as f64
    }
}

impl Results {
    pub(super) fn new(header: Header, mut packed: PackedRows) -> Self {
        packed.sort();
        Self { header, packed, unpacked: OnceLock::new() }
    }

    /// The protocol's name.
    pub fn protocol(&self) -> &str {
        &self.header.protocol
    }

    /// The rows that are here, in order. For millions, [`iter`](Self::iter) takes far less memory.
    pub fn rows(&self) -> &[Row] {
        self.unpacked.get_or_init(|| self.iter().collect())
    }

    /// The rows that are here, in order, one at a time.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row> {
        (0..self.packed.len()).map(|position| self.packed.get(position))
    }

    pub(super) fn into_packed(self) -> PackedRows {
        self.packed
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
        for row in self.iter() {
            out.write_all(&self.header.line(&row))?;
        }
        Ok(())
    }
}
