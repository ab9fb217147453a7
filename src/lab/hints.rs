//! Likely causes of a mistake that its story alone would not suggest.

use super::history::{Entry, Fate};
use super::mistake::{Detail, Mistake, MistakeKind};
use super::wire::{EdgesField, Reply};

const NOT_A_FUNCTION: [&str; 3] = [
    "If the replies hold the same things in another order, the likely cause is the order of a set or a map. Sort \
     it before you use it or write it out.",
    "One process plays every node in every run. So keep nothing in a global variable but the rules, and forget \
     the old rules when new ones come. What a node must remember goes in `memory`.",
    "Use no clock and no random numbers: `\"after\": [1, 20]` gives a timer a random time. Print one line for each event.",
];

pub(super) fn for_kind(kind: MistakeKind) -> Vec<String> {
    match kind {
        MistakeKind::NotAFunction => NOT_A_FUNCTION.map(String::from).into(),
        _ => Vec::new(),
    }
}

/// Some JSON libraries write an empty list as `null`, or leave it out. The node then means to switch its last
/// edge off, and the lab reads that the edges stay.
pub(super) fn about_edges(mistake: &Mistake, history: &[Entry]) -> Option<String> {
    let Detail::EdgeLeftOn { u, v } = mistake.detail else { return None };
    let writes_an_empty_list = |reply: &Reply| reply.edges_field == EdgesField::List && reply.held.edges == 0;
    if history.iter().filter_map(Entry::reply).any(writes_an_empty_list) {
        return None;
    }
    let mut was_left_out = false;
    for entry in history.iter().rev() {
        let (Fate::Handled { before, .. }, Some(reply)) = (&entry.fate, entry.reply()) else { continue };
        let (me, other) = (entry.letter.to, (u + v).wrapping_sub(entry.letter.to));
        if (me != u && me != v) || before.edges != 1 << other {
            continue;
        }
        match reply.edges_field {
            EdgesField::Null => {
                return Some(format!(
                    "In a reply of node {me}, `edges` was null. That leaves its edges as they were. If it is to \
                     have no edge, write []."
                ));
            }
            EdgesField::LeftOut => was_left_out = true,
            EdgesField::List => {}
        }
    }
    was_left_out.then(|| {
        format!(
            "The edge between nodes {u} and {v} stayed on. Where `edges` was left out of a reply, the edges stay \
             as they were. To switch a node's last edge off, write []."
        )
    })
}
