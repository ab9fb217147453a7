//! The packets whose fate a person may choose.

use serde::Serialize;

use crate::course::page::number_of;
use crate::model::Step;
use crate::simulation::stepper::{Envelope, PacketId, Stepper};

/// Of a flood, the page lists only so many packets.
const MOST_LISTED: usize = 60;

/// A packet on its way; or, with no id, one that is gone while its link still waits for the acknowledgement.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Parcel {
    id: Option<u64>,
    /// The number by which its timeout is fired, if one is set.
    timer: Option<u64>,
    step: Step,
    from: i64,
    to: i64,
    label: String,
    is_ack: bool,
}

/// Those that are on their way come first.
pub(super) fn parcels(stepper: &Stepper) -> Vec<Parcel> {
    let (messages, timers) = (stepper.messages(), stepper.timers());
    let describe = |id: Option<PacketId>, envelope: &Envelope| Parcel {
        id: id.map(|id| id.0),
        timer: timers.iter().find(|timer| timer.packet == envelope.packet).map(|timer| timer.id.0),
        step: envelope.step,
        from: number_of(envelope.from),
        to: number_of(envelope.to),
        label: envelope.text.clone(),
        is_ack: envelope.packet.is_ack,
    };
    let is_gone = |timer: &&Envelope| messages.iter().all(|message| message.packet != timer.packet);
    let gone = timers.iter().filter(is_gone).map(|timer| describe(None, timer));
    messages.iter().map(|message| describe(Some(message.id), message)).chain(gone).take(MOST_LISTED).collect()
}
