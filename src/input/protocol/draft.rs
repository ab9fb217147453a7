//! States and rules as they are collected, and their last step into a table.

use indexmap::IndexSet;

use crate::limits::MAX_STATES;
use crate::model::{StateId, Triple};
use crate::storage::{Clash, Rule, Table};

/// States are numbered as they turn up, and numbered again by name at the end. So the order in
/// which rules are written changes neither a seed's run nor the order of a census.
#[derive(Default)]
pub(super) struct Draft {
    names: IndexSet<String>,
    pub rules: Vec<Rule>,
    /// The states that a neighbour's crash changes, each with its new state.
    pub notifications: Vec<(StateId, StateId)>,
}

/// A finished table, and the new number of each state of the draft.
pub(super) struct Finished {
    pub table: Table,
    pub renumbered: Vec<StateId>,
    pub rules: Vec<Rule>,
}

/// Rules that cannot stand together, and the names of their states.
pub(super) struct Conflict {
    pub clash: Clash,
    pub names: Vec<String>,
}

impl Draft {
    /// The state of this name, or `None` if it would be one too many.
    pub fn state(&mut self, name: String) -> Option<StateId> {
        let (index, _) = self.names.insert_full(name);
        (index < MAX_STATES).then_some(StateId(index as u16))
    }

    pub fn name(&self, state: StateId) -> &str {
        &self.names[state.index()]
    }

    /// Does nothing if another state has that name.
    pub fn rename(&mut self, state: StateId, name: String) {
        let _ = self.names.replace_index(state.index(), name);
    }

    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    pub fn finish(self, is_output: impl Fn(StateId) -> bool) -> Result<Finished, Conflict> {
        let Self { names, mut rules, notifications } = self;
        let mut order: Vec<StateId> = (0..names.len() as u16).map(StateId).collect();
        order.sort_by_cached_key(|state| natural_key(&names[state.index()]));
        let mut renumbered = vec![StateId::default(); order.len()];
        for (new, old) in (0..).zip(&order) {
            renumbered[old.index()] = StateId(new);
        }
        let renumber = |side: &mut Triple| {
            (side.a, side.b) = (renumbered[side.a.index()], renumbered[side.b.index()]);
        };
        for rule in &mut rules {
            renumber(&mut rule.left);
            renumber(&mut rule.right);
        }
        let names: Vec<String> = order.iter().map(|state| names[state.index()].clone()).collect();
        let output = order.into_iter().map(is_output).collect();
        let mut notified: Vec<StateId> = (0..names.len() as u16).map(StateId).collect();
        for (from, to) in notifications {
            notified[renumbered[from.index()].index()] = renumbered[to.index()];
        }
        match Table::new(names.clone(), output, notified, &rules) {
            Ok(table) => Ok(Finished { table, renumbered, rules }),
            Err(clash) => Err(Conflict { clash, names }),
        }
    }
}

/// Orders `O_2` before `O_10`: runs of digits compare by their length first.
fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}
