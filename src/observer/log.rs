//! The lines that `RUST_LOG` switches on. Both modes write the observer's lines here, so they match.

use tracing::level_filters::LevelFilter;
use tracing::span::EnteredSpan;

use crate::model::{Encounter, Interaction, NodeId};
use crate::protocol::Protocol;

pub(crate) const OBSERVER: &str = "netknit::observer";
pub(crate) const SCHEDULER: &str = "netknit::scheduler";
pub(crate) const NODE: &str = "netknit::node";

/// Whether anyone may be listening at debug level. Engines ask once, before their loops start.
pub(crate) fn effective_steps() -> bool {
    LevelFilter::current() >= LevelFilter::DEBUG
}

/// Whether anyone may be listening at trace level.
pub(crate) fn every_step() -> bool {
    LevelFilter::current() >= LevelFilter::TRACE
}

/// Marks the lines written while it lives as concerning a node, for the filter `[node{id=7}]`.
pub(crate) fn about(node: NodeId) -> EnteredSpan {
    tracing::debug_span!(target: NODE, "node", id = node.0).entered()
}

pub(crate) fn drawn(Encounter { step, u, v }: Encounter) {
    let _about = (about(u), about(v));
    tracing::trace!(target: SCHEDULER, "step {step}: draws {u} and {v}");
}

pub(super) fn interaction(protocol: &Protocol, interaction: &Interaction) {
    let Encounter { u, v, .. } = interaction.encounter;
    let _about = (about(u), about(v));
    if interaction.is_effective() {
        tracing::debug!(target: OBSERVER, "{}", describe(protocol, interaction));
    } else {
        tracing::trace!(target: OBSERVER, "{}", describe(protocol, interaction));
    }
}

/// One step in words, with its rule as the protocol writes it.
pub(crate) fn describe(protocol: &Protocol, interaction: &Interaction) -> String {
    let Interaction { encounter: Encounter { step, u, v }, before, after } = *interaction;
    let what = match protocol.rule_for(before) {
        _ if before == after => format!("{} has no effect", protocol.show(before)),
        Some((rule, mirrored)) if protocol.table().delta(before) == after => {
            rule + if mirrored { " mirrored" } else { "" }
        }
        // Only a faulty engine gets here, and `compare` has to show what it did.
        _ => format!("{} → {}, which is not δ", protocol.show(before), protocol.show(after)),
    };
    format!("step {step}: {u} meets {v}: {what}")
}
