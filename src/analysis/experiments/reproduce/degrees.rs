//! The final degrees of each trial of a sweep, which its rows do not hold, and the file that keeps them.

use std::collections::BTreeMap;
use std::path::Path;

use crate::analysis::experiments::Row;
use crate::analysis::experiments::csv::record;
use crate::error::Result;
use crate::input::files::write_output;
use crate::storage::Graph;

/// Each degree with its number of nodes.
#[derive(Clone, Default)]
pub(super) struct Degrees(BTreeMap<u32, u32>);

impl Degrees {
    /// The mean over the nodes of some function of the degree.
    pub fn mean(&self, of: impl Fn(f64) -> f64) -> f64 {
        let share = |nodes: u32| f64::from(nodes) / self.nodes() as f64;
        self.0.iter().map(|(&degree, &nodes)| share(nodes) * of(degree.into())).sum()
    }

    fn nodes(&self) -> u64 {
        self.0.values().copied().map(u64::from).sum()
    }
}

/// What names a trial, whichever sweep it is in: its series, n and seed.
type Trial = (String, u64, u64);

fn trial(row: &Row) -> Trial {
    (row.series.clone(), row.n, row.seed)
}

#[derive(Default)]
pub(super) struct DegreeBook(BTreeMap<Trial, Degrees>);

impl DegreeBook {
    /// What an earlier report left. Whatever cannot be read is measured again.
    pub fn read(path: &Path) -> Self {
        let mut book = Self::default();
        let Ok(reader) = csv::Reader::from_path(path) else { return book };
        for (series, n, seed, degree, nodes) in reader.into_deserialize().flatten() {
            book.0.entry((series, n, seed)).or_default().0.insert(degree, nodes);
        }
        book
    }

    pub fn note(&mut self, row: &Row, graph: &Graph) {
        self.0.insert(trial(row), Degrees(graph.degrees().collect()));
    }

    pub fn get(&self, row: &Row) -> Option<&Degrees> {
        self.0.get(&trial(row)).filter(|degrees| degrees.nodes() == row.n)
    }

    /// The part of the book that is about these rows.
    pub fn only(&self, rows: impl Iterator<Item = Row>) -> Self {
        Self(rows.filter_map(|row| Some((trial(&row), self.get(&row)?.clone()))).collect())
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        write_output(path, |out| {
            out.write_all(&record(["series", "n", "seed", "degree", "nodes"]))?;
            for ((series, n, seed), degrees) in &self.0 {
                for (&degree, &nodes) in &degrees.0 {
                    let numbers = [*n, *seed, degree.into(), nodes.into()].map(|it| it.to_string());
                    out.write_all(&record([series].into_iter().chain(&numbers)))?;
                }
            }
            Ok(())
        })
    }
}
