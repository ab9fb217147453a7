//! Millions of rows in little memory: 96 bytes each, where a [`Row`] and its strings take 250.

use indexmap::IndexSet;

use super::Row;
use crate::error::{Result, refuse};
use crate::machine::{Bytes, free_memory};
use crate::observer::Verdict;

/// What many rows share, and is therefore stored once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Labels {
    series: String,
    params: Vec<i64>,
    scheduler: String,
}

/// A [`Row`] with a number in place of its labels.
#[derive(Clone, Copy, Debug)]
struct Packed {
    index: u32,
    labels: u32,
    n: u64,
    trial: u64,
    seed: u64,
    verdict: Verdict,
    running_time: u64,
    steps: u64,
    effective_steps: u64,
    edges: u64,
    components: u64,
    target_holds: Option<bool>,
    settling_time: MaybeSteps,
    repair_time: MaybeSteps,
}

/// An `Option<u64>` in half the room. No run reaches the step that stands for `None`.
#[derive(Clone, Copy, Debug)]
struct MaybeSteps(u64);

impl MaybeSteps {
    fn new(steps: Option<u64>) -> Self {
        Self(steps.unwrap_or(u64::MAX))
    }

    fn get(self) -> Option<u64> {
        (self.0 != u64::MAX).then_some(self.0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PackedRows {
    labels: IndexSet<Labels>,
    rows: Vec<Packed>,
}

impl PackedRows {
    /// The memory that this many rows take.
    pub fn bytes_for(rows: usize) -> u64 {
        (rows * size_of::<Packed>()) as u64
    }

    /// Makes room for this many rows in all, unless memory would not suffice to summarise them.
    pub fn make_room(&mut self, rows: usize) -> Result<()> {
        let needed = Self::bytes_for(rows) * 5 / 4;
        if needed > free_memory() {
            refuse!(
                "{rows} rows need about {} of memory, and {} is free. Use fewer rows, or allow more memory",
                Bytes(needed),
                Bytes(free_memory())
            );
        }
        self.rows.reserve_exact(rows.saturating_sub(self.rows.len()));
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() == self.rows.capacity()
    }

    pub fn push(&mut self, row: Row) {
        let packed = self.pack(row);
        self.rows.push(packed);
    }

    pub fn replace(&mut self, position: usize, row: Row) {
        self.rows[position] = self.pack(row);
    }

    pub fn get(&self, position: usize) -> Row {
        let packed = self.rows[position];
        let Labels { series, params, scheduler } = self.labels[packed.labels as usize].clone();
        Row {
            index: packed.index.into(),
            series,
            params,
            n: packed.n,
            trial: packed.trial,
            seed: packed.seed,
            scheduler,
            verdict: packed.verdict,
            running_time: packed.running_time,
            steps: packed.steps,
            effective_steps: packed.effective_steps,
            edges: packed.edges,
            components: packed.components,
            target_holds: packed.target_holds,
            settling_time: packed.settling_time.get(),
            repair_time: packed.repair_time.get(),
        }
    }

    /// Puts the rows in the order of their numbers.
    pub fn sort(&mut self) {
        self.rows.sort_unstable_by_key(|row| row.index);
    }

    /// The position of the row with this number. The rows must be sorted.
    pub fn find(&self, index: u64) -> Option<usize> {
        self.rows.binary_search_by_key(&index, |row| row.index.into()).ok()
    }

    fn pack(&mut self, row: Row) -> Packed {
        let labels = Labels { series: row.series, params: row.params, scheduler: row.scheduler };
        let (labels, _is_new) = self.labels.insert_full(labels);
        Packed {
            // Both are below `MAX_ROWS`.
            index: row.index as u32,
            labels: labels as u32,
            n: row.n,
            trial: row.trial,
            seed: row.seed,
            verdict: row.verdict,
            running_time: row.running_time,
            steps: row.steps,
            effective_steps: row.effective_steps,
            edges: row.edges,
            components: row.components,
            target_holds: row.target_holds,
            settling_time: MaybeSteps::new(row.settling_time),
            repair_time: MaybeSteps::new(row.repair_time),
        }
    }
}
