//! A story as short lines, for a terminal.

use super::row::Row;
use super::{StoryParts, waits};
use crate::course::lab::mistake::MistakeKind;
use crate::course::lab::time::Time;

const MOST_WAITS: usize = 8;

pub(in crate::course::lab) fn lines(parts: &StoryParts, kind: MistakeKind, protocol: &str) -> Vec<String> {
    let mut lines = table(&parts.rows);
    if !parts.waits.is_empty() {
        lines.extend([String::new(), "Who waits for whom, as far as the messages show:".into()]);
        lines.extend(parts.waits.iter().take(MOST_WAITS).map(|waiting| format!("  {}", waiting.text)));
        if parts.waits.len() > MOST_WAITS {
            lines.push(format!("  {} more steps wait too.", parts.waits.len() - MOST_WAITS));
        }
    }
    if let Some(circle) = waits::circle(&parts.waits) {
        let nodes: Vec<String> = circle.iter().chain(&circle[..1]).map(u32::to_string).collect();
        lines.push(match kind {
            MistakeKind::Stall => {
                format!("  These nodes wait in a circle: {}. That is a deadlock.", nodes.join(" → "))
            }
            _ => format!(
                "  These nodes keep trying, and hold each other up in a circle: {}.",
                nodes.join(" → ")
            ),
        });
    }
    if !parts.rules.is_empty() {
        lines.extend([
            String::new(),
            format!("The rules of {protocol} for the steps in this story, as (u, v, edge):"),
        ]);
        lines.extend(parts.rules.iter().map(|rule| format!("  {rule}")));
    }
    lines
}

fn table(rows: &[Row]) -> Vec<String> {
    let (mut lines, mut number) = (Vec::new(), 0);
    for row in rows {
        match row {
            Row::Note { text } => lines.push(format!("    {text}")),
            Row::Event { tick, node, state, gets, prints, changes, sends } => {
                number += 1;
                lines.push(format!("{number:2}. Node {node}, in {state}, at tick {}", Time::of_ticks(*tick)));
                lines.extend(under_a_heading("gets", std::slice::from_ref(gets)));
                lines.extend(under_a_heading("prints", prints));
                lines.extend(under_a_heading("changes", changes));
                match sends {
                    None => lines.push("      The program fails here.".into()),
                    Some(sends) if sends.is_empty() && changes.is_empty() => {
                        lines.push("      does nothing".into())
                    }
                    Some(sends) => lines.extend(under_a_heading("sends", sends)),
                }
            }
        }
    }
    lines
}

fn under_a_heading(heading: &'static str, items: &[String]) -> impl Iterator<Item = String> {
    let headings = [heading].into_iter().chain(std::iter::repeat(""));
    headings.zip(items).map(|(heading, item)| format!("      {heading:8} {item}"))
}
