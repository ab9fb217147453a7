//! The lines that `RUST_LOG` switches on. Both modes write the observer's lines here, so they match.
//!
//! Each line is written inside a span for its step and one for each of its nodes. The spans are
//! never printed. They are there for the filters `[step{id=12}]`, `[step{effective=true}]` and `[node{id=7}]`.

use tracing::field::Empty;
use tracing::span::EnteredSpan;
use tracing::{Level, debug_span, enabled, trace_span};

use crate::input::protocol::Protocol;
use crate::model::{Encounter, Interaction, NodeId, Step};
use crate::storage::{Change, Notice, NoticeResult};

pub(crate) const OBSERVER: &str = "netknit::observer";
pub(crate) const SCHEDULER: &str = "netknit::scheduler";
pub(crate) const NODE: &str = "netknit::node";
pub(crate) const LAB: &str = "netknit::lab";
pub(crate) const LINK: &str = "netknit::link";

/// Whether anyone may be listening for effective steps.
pub(crate) fn effective_steps() -> bool {
    enabled!(target: OBSERVER, Level::DEBUG)
        || !debug_span!(target: NODE, "node", id = Empty).is_disabled()
        || !debug_span!(target: SCHEDULER, "step", id = Empty, effective = Empty).is_disabled()
}

/// Whether anyone may be listening for every step and message. A filter for another crate is not.
///
/// A filter on a span shows only in that such a span is not disabled, so one of each is made.
pub(crate) fn every_step() -> bool {
    enabled!(target: OBSERVER, Level::TRACE)
        || enabled!(target: SCHEDULER, Level::TRACE)
        || enabled!(target: NODE, Level::TRACE)
        || enabled!(target: LINK, Level::TRACE)
        || !trace_span!(target: NODE, "node", id = Empty).is_disabled()
        || !trace_span!(target: SCHEDULER, "step", id = Empty, effective = Empty).is_disabled()
}

/// Does some work that the user has not asked to see, and so logs nothing on this thread.
pub(crate) fn silently<T>(work: impl FnOnce() -> T) -> T {
    tracing::subscriber::with_default(tracing::subscriber::NoSubscriber::new(), work)
}

/// Marks the lines written while it lives as concerning a step.
pub(crate) fn about_step(step: Step, is_effective: bool) -> EnteredSpan {
    debug_span!(target: SCHEDULER, "step", id = step.0, effective = is_effective).entered()
}

/// Marks the lines written while it lives as concerning a node.
pub(crate) fn about_node(node: NodeId) -> EnteredSpan {
    debug_span!(target: NODE, "node", id = node.0).entered()
}

fn about(Encounter { step, u, v }: Encounter, is_effective: bool) -> [EnteredSpan; 3] {
    [about_step(step, is_effective), about_node(u), about_node(v)]
}

pub(crate) fn skipped_to(step: Step) {
    let _about = about_step(step, true);
    tracing::trace!(target: SCHEDULER, "skips to step {step}");
}

pub(crate) fn drawn(encounter: Encounter, is_effective: bool) {
    let _about = about(encounter, is_effective);
    let Encounter { step, u, v } = encounter;
    tracing::trace!(target: SCHEDULER, "step {step}: draws {u} and {v}");
}

pub(crate) fn change(protocol: &Protocol, change: &Change) {
    let [u, v] = change.nodes();
    let _about = about(Encounter { step: change.step(), u, v }, change.is_effective());
    if change.is_effective() {
        tracing::debug!(target: OBSERVER, "{}", describe_change(protocol, change));
    } else {
        tracing::trace!(target: OBSERVER, "{}", describe_change(protocol, change));
    }
}

pub(crate) fn describe_change(protocol: &Protocol, change: &Change) -> String {
    let &NoticeResult { notice: Notice { step, node, crashed }, before, after } = match change {
        Change::Meeting(interaction) => return describe(protocol, interaction),
        Change::Crash(result) => result,
    };
    let [from, to] = [before, after].map(|state| protocol.state_name(state));
    if node == crashed {
        format!("step {step}: {node} crashes in {from}")
    } else if before == after {
        format!("step {step}: {node} loses its edge to {crashed}, and stays in {from}")
    } else {
        format!("step {step}: {node} loses its edge to {crashed}: notify {from} → {to}")
    }
}

/// One step in words. The states come in the order of the two nodes, whichever way the rule is written.
pub(crate) fn describe(protocol: &Protocol, interaction: &Interaction) -> String {
    let Interaction { encounter: Encounter { step, u, v }, before, after } = *interaction;
    let what = if before == after {
        format!("{} has no effect", protocol.show(before))
    } else if let Some(change) = protocol.show_change(before, after) {
        change
    } else {
        // Only a faulty engine gets here, and `compare` has to show what it did.
        format!("{} → {}, which is not δ", protocol.show(before), protocol.show(after))
    };
    format!("step {step}: {u} meets {v}: {what}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_filter_for_netknit_slows_the_engines_down() {
        for (filter, expected) in [
            ("other_crate=trace", (false, false)),
            ("info,other_crate[task{id=1}]=trace", (false, false)),
            ("debug,other_crate=trace", (true, false)),
            ("[step{id=5}]=trace", (true, true)),
            ("[step{effective=true}]=trace", (true, true)),
            ("trace", (true, true)),
        ] {
            let subscriber = tracing_subscriber::fmt().with_env_filter(filter).finish();
            let found = tracing::subscriber::with_default(subscriber, || (effective_steps(), every_step()));
            assert_eq!(found, expected, "{filter}");
        }
    }
}
