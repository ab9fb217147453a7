//! The replay page: one HTML file with its style, its scripts and the run inside.

use std::collections::BTreeMap;
use std::io::{self, Write};

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::data::{Data, Places};
use super::excerpt::{Excerpt, Snapshot, Talk};
use super::{MODULES, PANELS, STYLE, fill, times};
use crate::analysis::formats::layout::{Layout, WIDE};
use crate::analysis::formats::markup::escape;
use crate::limits::{MAX_RECORDED_HANDSHAKES, MAX_RECORDED_STEPS};
use crate::model::{Encounter, NodeId, Step};
use crate::simulation::engine::actor::Traffic;
use crate::simulation::run::{History, Outcome};
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::FixedSchedule;
use crate::storage::{Change, Graph};

const TEMPLATE: &str = include_str!("../../../web/page/page.html");
/// What a `data:` address, or the script element around it, would take for something other than text.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%').add(b'#').add(b'<');

/// Adds a sentence to `notes` for each thing that is left out.
pub(crate) fn write(history: &History, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let outcome = &history.outcome;
    let excerpt = excerpt_of(history, notes);
    // Beside the chart, the network's panel is about square.
    let aspect = if outcome.traffic().is_some() { 1.0 } else { WIDE };
    out.write_all(page_of(&excerpt, places(outcome.graph(), outcome.scenario(), aspect)).as_bytes())
}

/// Places every node: by the interaction graph if there is one, and otherwise by the edges of `graph`.
pub(crate) fn places(graph: &Graph, scenario: &Scenario, aspect: f64) -> Places {
    let of_meetings = scenario.meetings.as_ref().map(|meetings| {
        let edges: Vec<_> = meetings.edges().map(|(u, v)| (u.0, v.0)).collect();
        Graph::from_edges(scenario.n as usize, &edges)
    });
    let nodes = (0..scenario.n).map(NodeId).collect();
    Layout::of(of_meetings.as_ref().unwrap_or(graph), nodes, scenario.protocol.leader(), aspect).into()
}

pub(crate) fn page_of(excerpt: &Excerpt<'_>, places: Places) -> String {
    // Inside a script element only `<` can end the text early.
    let data = serde_json::to_string(&(Data::of(excerpt), places))
        .expect("lists and numbers can always be written")
        .replace('<', "\\u003c");
    let title = escape(&format!("{}, n = {}", excerpt.protocol, excerpt.start.states.len()));
    fill(TEMPLATE, &[&title, STYLE, PANELS, &data, &import_map()])
}

/// A page that is one file has nowhere to import from. So each module's name leads to an address that holds its text.
fn import_map() -> String {
    let address = |text| format!("data:text/javascript,{}", utf8_percent_encode(text, ESCAPED));
    let imports: BTreeMap<_, _> =
        MODULES.iter().map(|(name, text)| (format!("#page/{name}"), address(text))).collect();
    serde_json::json!({"imports": imports}).to_string()
}

fn excerpt_of<'a>(history: &'a History, notes: &mut Vec<String>) -> Excerpt<'a> {
    let History { outcome, window, start, effective, left_out, tape } = history;
    // Actors that have left the model may have got further than their observer.
    let at_fault = outcome.divergence().and_then(|it| it.step).unwrap_or(0);
    let last = Step(outcome.steps().max(at_fault)).max(effective.last().map_or(Step(0), Change::step));
    let first = window.first.previous().min(last);
    let mut last_kept = last.min(window.last);
    if first > Step(0) || last_kept < last {
        notes.push(format!("the page keeps steps {first} to {last_kept} of {last}"));
    }
    if let Some(kept) = effective.last().filter(|_| *left_out > 0) {
        last_kept = kept.step();
        notes.push(format!(
            "the page keeps the first {MAX_RECORDED_STEPS} effective steps; {left_out} more are left out, \
             and the last frame jumps to the final network. --window picks other steps"
        ));
    }
    let needs_ending = last_kept < last || outcome.divergence().is_some();
    let final_frame =
        || Snapshot::of_parts(outcome.states().collect(), |u| outcome.graph().active_neighbours(u));
    Excerpt {
        protocol: outcome.protocol(),
        has_edges: outcome.has_edges(),
        meetings: outcome.scenario().meetings.as_deref(),
        facts: facts(outcome),
        first,
        start: start.as_ref().map_or_else(final_frame, Snapshot::of),
        effective,
        encounters: encounters(history, first, last.min(window.last), notes),
        last_kept,
        last,
        ending: needs_ending.then(final_frame),
        verdict: Some(outcome.verdict().name()),
        talk: outcome.traffic().map(|_| Talk::Actors(&tape.events)),
        mistake: None,
        traffic: outcome.traffic().map(totals).unwrap_or_default(),
        divergence: outcome.divergence(),
        legality: outcome.legality(),
        witness: outcome.witness_with_nodes(),
        model: None,
        death: None,
        notes: notes.clone(),
    }
}

fn facts(outcome: &Outcome) -> Vec<String> {
    let mut facts = vec![
        format!("n = {}", outcome.n()),
        format!("seed {}", outcome.seed()),
        format!("{} mode", outcome.mode()),
        outcome.scheduler_name().into(),
    ];
    facts.extend(outcome.missing_safeguards().iter().map(|safeguard| format!("without {safeguard}")));
    facts.push(outcome.verdict().name().into());
    facts.extend(times(outcome.protocol(), outcome.n(), &outcome.findings));
    if let Some(target) = outcome.protocol().target_text() {
        let holds = outcome.target_holds().map_or("not judged", |holds| if holds { "yes" } else { "no" });
        facts.push(format!("{target}: {holds}"));
    }
    facts
}

fn totals(
    Traffic { messages, peak_in_flight, causal_depth, lost, duplicated, resent, .. }: Traffic,
) -> String {
    let rest = if lost + duplicated > 0 {
        format!("{lost} were lost, {duplicated} repeated and {resent} sent again.")
    } else {
        format!("With a processor for each node, the run would take {causal_depth} rounds.")
    };
    format!("{messages} messages, with up to {peak_in_flight} handshakes at once. {rest}")
}

/// Who met at the steps after `first`, effective or not, for as many as the page keeps.
fn encounters(history: &History, first: Step, last: Step, notes: &mut Vec<String>) -> Vec<Encounter> {
    let tape = &history.tape;
    let known = last.0.min(first.0 + MAX_RECORDED_HANDSHAKES as u64);
    let schedule = FixedSchedule::of(history.outcome.scenario());
    let lacks_pairs = schedule.is_some() && last.0 > known;
    let lacks_messages_sooner = tape.is_cut && !(lacks_pairs && tape.last.0 == known);
    if lacks_pairs {
        let lost = if tape.is_cut { "idle pairs and all messages are" } else { "idle pairs are" };
        notes.push(format!(
            "after step {known} the page keeps the effective steps only; {lost} left out. --window picks other steps"
        ));
    }
    if lacks_messages_sooner {
        notes.push(format!("messages after {} are left out", history.first_handshakes(tape.handshakes)));
    }
    let Some(schedule) = schedule else { return Vec::new() };
    (first.0..known).filter_map(|step| schedule.next_after(Step(step))).collect()
}
