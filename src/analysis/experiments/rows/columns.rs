//! The columns of a sweep's file, and how a row is written in them.

use std::collections::BTreeSet;

use super::Row;
use crate::analysis::experiments::csv::{as_inner_text, as_text, record};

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

/// A column of times that only some sweeps have. They stand just before `sweep`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ExtraTime {
    Settling,
    Repair,
    Convergence,
}

impl ExtraTime {
    pub const ALL: [Self; 3] = [Self::Settling, Self::Repair, Self::Convergence];

    pub fn title(self) -> &'static str {
        match self {
            Self::Settling => "settling_time",
            Self::Repair => "repair_time",
            Self::Convergence => "convergence_time",
        }
    }

    fn of(self, row: &Row) -> Option<u64> {
        match self {
            Self::Settling => row.settling_time,
            Self::Repair => row.repair_time,
            Self::Convergence => row.convergence_time,
        }
    }
}

/// The series of a protocol with no parameters. An empty cell could not be told from one that was lost.
pub(crate) const NO_PARAMS: &str = "none";

/// What all rows of one sweep share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub protocol: String,
    pub params: Vec<String>,
    /// How many rows the whole sweep has.
    pub rows: u64,
    pub id: String,
    pub extras: BTreeSet<ExtraTime>,
}

/// A parameter's column has its name, unless another column has that already.
pub(super) fn param_column(name: &str) -> String {
    let mut titles = COLUMNS.into_iter().chain(["protocol"]).chain(ExtraTime::ALL.map(ExtraTime::title));
    let is_taken = titles.any(|title| title.eq_ignore_ascii_case(name));
    if is_taken { format!("param:{name}") } else { name.into() }
}

impl Header {
    /// The protocol's name is left out, as a spreadsheet may have respelt it. The id covers it.
    pub fn is_same_sweep(&self, other: &Self) -> bool {
        (&self.id, self.rows, &self.params) == (&other.id, other.rows, &other.params)
    }

    pub fn titles(&self) -> Vec<u8> {
        let params = self.params.iter().map(|name| param_column(name));
        let rest = self.with_extras(COLUMNS.map(String::from), |extra| extra.title().into());
        record(["protocol".into()].into_iter().chain(params).chain(rest))
    }

    pub fn line(&self, row: &Row) -> Vec<u8> {
        let target_holds = match row.target_holds {
            Some(true) => "yes",
            Some(false) => "no",
            None => "",
        };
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
            target_holds.into(),
            as_inner_text(&row.series),
            row.index.to_string(),
            self.rows.to_string(),
            self.id.clone(),
        ];
        let rest = self.with_extras(rest, |extra| extra.of(row).map(|it| it.to_string()).unwrap_or_default());
        record([as_text(&self.protocol)].into_iter().chain(row.params.iter().map(i64::to_string)).chain(rest))
    }

    fn with_extras(
        &self,
        cells: [String; COLUMNS.len()],
        extra: impl Fn(ExtraTime) -> String,
    ) -> Vec<String> {
        let (mut cells, last) = (cells.to_vec(), COLUMNS.len() - 1);
        cells.splice(last..last, self.extras.iter().copied().map(extra));
        cells
    }
}
