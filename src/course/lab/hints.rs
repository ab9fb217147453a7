//! Likely causes of a mistake that its story alone would not suggest.

use serde_json::Value;

use super::history::{Entry, Fate};
use super::mistake::{Detail, Mistake, MistakeKind};
use super::wire::{EdgesField, Json, Reply, Texts};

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

/// A node that stores the key 0 gets `"0"` back. It then fails to find its key, or stores it a second time.
pub(super) fn about_keys(mistake: &Mistake, history: &[Entry], texts: &Texts) -> Option<String> {
    let keys = |json: &str| json.matches("\":").count();
    let has_a_key_twice = |json: Json| {
        let text = texts.get(json);
        serde_json::from_str::<Value>(text).is_ok_and(|parsed| keys(&parsed.to_string()) < keys(text))
    };
    let mut kept =
        history.iter().filter_map(Entry::reply).flat_map(|reply| [reply.held.memory, reply.held.disk]);
    let missing_key = mistake.text.rsplit_once("KeyError: ").map(|(_, key)| key);
    let is_likely = missing_key.is_some_and(|key| key.parse::<u64>().is_ok()) || kept.any(has_a_key_twice);
    is_likely.then(|| "The keys of a JSON object are text, so the key 0 comes back as \"0\". Turn a number into text before you use it as a key.".into())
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
