//! The rows of a sweep, and how they are written as CSV.

use std::io::{self, Write};
use std::path::Path;

use crate::error::Result;
use crate::files::write_atomically;
use crate::observer::Verdict;
use crate::outcome::Outcome;

/// The columns after `protocol` and the parameters. `sweep` has a fixed length and comes last, so
/// a row that was cut short can always be told from a whole one.
pub(super) const COLUMNS: [&str; 16] = [
    "n",
    "trial",
    "seed",
    "scheduler",
    "verdict",
    "running_time",
    "parallel_time",
    "steps",
    "effective_steps",
    "edges",
    "components",
    "target_holds",
    "series",
    "row",
    "rows",
    "sweep",
];

/// The series of a protocol with no parameters. An empty cell could not be told from one that was lost.
pub(super) const NO_PARAMS: &str = "none";

/// What all rows of one sweep share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub protocol: String,
    pub params: Vec<String>,
    /// How many rows the whole sweep has.
    pub rows: u64,
    pub id: String,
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
            edges: outcome.graph().edge_count(),
            components: outcome.graph().components().into(),
            target_holds: outcome.target_holds(),
        }
    }

    /// Running time / n.
    pub fn parallel_time(&self) -> f64 {
        self.running_time as f64 / self.n as f64
    }
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
pub(super) fn as_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@', '\'']) { format!("'{text}") } else { text.into() }
}

/// One CSV line.
pub(super) fn record(fields: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer
        .write_record(fields.into_iter().map(|field| field.as_ref().to_owned()))
        .expect("a vector takes any bytes");
    writer.into_inner().unwrap_or_default()
}

/// A parameter's column has its name, unless another column has that already.
pub(super) fn param_column(name: &str) -> String {
    let is_taken = COLUMNS.iter().chain(&["protocol"]).any(|column| column.eq_ignore_ascii_case(name));
    if is_taken { format!("param:{name}") } else { name.into() }
}

impl Header {
    /// The protocol's name is left out, as a spreadsheet may have respelt it. The id covers it.
    pub fn is_same_sweep(&self, other: &Self) -> bool {
        (&self.id, self.rows, &self.params) == (&other.id, other.rows, &other.params)
    }

    pub fn titles(&self) -> Vec<u8> {
        let params = self.params.iter().map(|name| param_column(name));
        record(["protocol".into()].into_iter().chain(params).chain(COLUMNS.map(String::from)))
    }

    pub fn line(&self, row: &Row) -> Vec<u8> {
        let rest: [String; COLUMNS.len()] = [
            row.n.to_string(),
            row.trial.to_string(),
            row.seed.to_string(),
            row.scheduler.clone(),
            row.verdict.to_string(),
            row.running_time.to_string(),
            row.parallel_time().to_string(),
            row.steps.to_string(),
            row.effective_steps.to_string(),
            row.edges.to_string(),
            row.components.to_string(),
            row.target_holds.map_or("", |holds| if holds { "yes" } else { "no" }).into(),
            as_text(&row.series),
            row.index.to_string(),
            self.rows.to_string(),
            self.id.clone(),
        ];
        record([as_text(&self.protocol)].into_iter().chain(row.params.iter().map(i64::to_string)).chain(rest))
    }
}

impl Results {
    /// The protocol's name.
    pub fn protocol(&self) -> &str {
        &self.header.protocol
    }

    /// The rows that are here, in order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// How many rows the whole sweep has.
    pub fn planned_rows(&self) -> u64 {
        self.header.rows
    }

    /// Writes the CSV.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |out| self.write(out))
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.header.titles())?;
        self.rows.iter().try_for_each(|row| out.write_all(&self.header.line(row)))
    }
}
