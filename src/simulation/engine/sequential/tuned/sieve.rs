//! Marks the few nodes that an effective step needs, so that other steps can be passed over.
//!
//! The commonest states that have no rule among themselves are *calm*, and every node in another
//! state is marked. Two calm nodes never react, so an effective pair has a marked node. While no
//! node is in a state that reacts with a calm one, it has two.

use crate::model::{Edge, Interaction, StateId};
use crate::simulation::schedule::lanes::{Marks, Need};
use crate::storage::{Configuration, Table};

/// A sieve that lets through more than this share of steps is slower than none.
const MOST_PASSING: f64 = 1.0 / 24.0;
/// The sieve in use is kept unless it lets through this many times the share of a new one, and a little more.
const WORTH_CHANGING: f64 = 2.0;
const NEGLIGIBLE_SHARE: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Calm,
    /// Marked, and reacts only with other marked states.
    Apart,
    /// Marked, and reacts with some calm state.
    Touching,
}

pub(super) struct Sieve {
    roles: Vec<Role>,
    pub marks: Box<Marks>,
    pub need: Need,
}

/// The share of steps that a sieve with these roles would let through now, and what it would need.
fn passing(roles: &[Role], configuration: &Configuration) -> (f64, Need) {
    let marked = configuration.live_states().filter(|state| roles[state.index()] != Role::Calm);
    let share =
        f64::from(marked.map(|state| configuration.count(state)).sum::<u32>()) / f64::from(configuration.n());
    if configuration.live_states().any(|state| roles[state.index()] == Role::Touching) {
        (2.0 * share, Need::Either)
    } else {
        (share * share, Need::Both)
    }
}

fn choose_roles(table: &Table, configuration: &Configuration) -> Vec<Role> {
    let mut live: Vec<StateId> = configuration.live_states().collect();
    live.sort_by_key(|&state| std::cmp::Reverse(configuration.count(state)));
    let mut roles = vec![Role::Apart; table.all_states().len()];
    roles[table.crashed().index()] = Role::Calm;
    for state in live {
        if roles[state.index()] == Role::Apart && !table.may_react(state, state) {
            roles[state.index()] = Role::Calm;
            let partners = Edge::BOTH.into_iter().flat_map(|edge| table.partners(state, edge));
            for partner in partners {
                roles[partner.index()] = Role::Touching;
            }
        }
    }
    roles
}

impl Sieve {
    /// The sieve for the steps to come: the one in use, a better one, or none.
    pub fn review(current: Option<Self>, table: &Table, configuration: &Configuration) -> Option<Self> {
        let roles = choose_roles(table, configuration);
        let (share, need) = passing(&roles, configuration);
        if let Some(mut current) = current {
            let current_share;
            (current_share, current.need) = passing(&current.roles, configuration);
            if current_share <= (WORTH_CHANGING * share + NEGLIGIBLE_SHARE).min(MOST_PASSING) {
                current.marks.refold();
                return Some(current);
            }
        }
        if share > MOST_PASSING {
            return None;
        }
        let mut marks = Box::new(Marks::new(configuration.states().len()));
        for u in configuration.nodes() {
            if roles[configuration.state(u).index()] != Role::Calm {
                marks.set(u, true);
            }
        }
        marks.refold();
        Some(Self { roles, marks, need })
    }

    /// Keeps the marks true after an effective step. Tells whether more pairs pass than before.
    #[inline]
    pub fn follow(&mut self, interaction: &Interaction) -> bool {
        let Interaction { encounter, before, after } = interaction;
        let mut widens = false;
        for (node, from, to) in [(encounter.u, before.a, after.a), (encounter.v, before.b, after.b)] {
            let role = self.roles[to.index()];
            self.marks.set(node, role != Role::Calm);
            widens |= role != Role::Calm && self.roles[from.index()] == Role::Calm;
            if role == Role::Touching && self.need == Need::Both {
                (self.need, widens) = (Need::Either, true);
            }
        }
        widens
    }
}
