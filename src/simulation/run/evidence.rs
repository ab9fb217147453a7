//! Picking the few messages that explain a wrong step.

use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::input::protocol::Protocol;
use crate::simulation::layers::{Event, Happening, Kind};

const MOST_LINES: usize = 14;

/// A line for each thing that had happened to these messages by the time `until`.
pub(super) fn lines(events: &[Event], until: Duration, protocol: &Protocol) -> Vec<String> {
    let so_far: Vec<&Event> = events.iter().take_while(|event| event.time <= until).collect();
    let ended: FxHashSet<_> =
        so_far.iter().filter(|it| !it.what.is_beginning()).map(|it| it.journey).collect();
    let is_resent = |event: &Event| {
        so_far
            .iter()
            .any(|later| later.what == Happening::Resent && later.packet.message == event.packet.message)
    };

    let (mut lines, mut on_their_way) = (Vec::new(), Vec::new());
    for event in &so_far {
        let is_word = event.packet.message.kind() == Kind::Seen;
        match event.what {
            // An acknowledgement matters only if its loss made the link send again.
            Happening::Lost if event.packet.is_ack && !is_word && is_resent(event) => {
                lines.push(event.sentence(protocol));
            }
            _ if event.packet.is_ack => {}
            Happening::Sent if !is_word && !ended.contains(&event.journey) && event.time < until => {
                on_their_way.push(format!("{}, is still on its way", event.sentence(protocol)));
            }
            Happening::Sent | Happening::Discarded => {}
            _ => lines.push(event.sentence(protocol)),
        }
    }
    lines.extend(on_their_way);
    if lines.len() > MOST_LINES {
        let left_out = lines.len() - MOST_LINES + 1;
        lines.splice(..left_out, [format!("… {left_out} earlier ones …")]);
    }
    lines
}
