//! A failing run of the lab, for the same panels. A student's messages stand where Offers would.

use super::data::Places;
use super::excerpt::{Excerpt, Snapshot, Talk};
use super::replay::page_of;
use crate::course::lab::{Fault, Recording};
use crate::model::{Encounter, NodeId, Step};
use crate::simulation::network::Legality;
use crate::storage::{Change, Coins};

/// What an [`Excerpt`] of the run refers to.
pub(crate) struct Story<'a> {
    fault: &'a Fault,
    recording: &'a Recording,
    encounters: Vec<Encounter>,
    effective: Vec<Change>,
    model: Snapshot,
}

impl<'a> Story<'a> {
    /// `None` if no run is to blame.
    pub fn of(fault: &'a Fault) -> Option<Self> {
        let recording = fault.recording.as_ref()?;
        let encounter = |(step, &(u, v))| Encounter { step: Step(step), u: NodeId(u), v: NodeId(v) };
        let encounters: Vec<Encounter> = (1..).zip(&recording.pairs).map(encounter).collect();
        let (mut model, mut effective) = (recording.start.clone(), Vec::new());
        for &encounter in &encounters {
            let interaction =
                model.interaction(recording.protocol.table(), &Coins::new(0, Default::default()), encounter);
            model.apply(&interaction);
            effective.extend(interaction.is_effective().then_some(Change::Meeting(interaction)));
        }
        Some(Self { fault, recording, encounters, effective, model: Snapshot::of(&model) })
    }

    pub fn excerpt(&self) -> Excerpt<'_> {
        let (recording, last) = (self.recording, Step(self.encounters.len() as u64));
        Excerpt {
            protocol: &recording.protocol,
            has_edges: true,
            meetings: None,
            facts: vec![format!("n = {}", recording.start.n()), "your node".into()],
            notes: Vec::new(),
            first: Step(0),
            start: Snapshot::of(&recording.start),
            effective: &self.effective,
            encounters: self.encounters.clone(),
            last_kept: last,
            last,
            ending: None,
            verdict: None,
            talk: Some(Talk::Lab(recording)),
            traffic: String::new(),
            divergence: None,
            legality: Legality::Illegal,
            mistake: Some(self.fault.headline()),
            witness: None,
            model: Some(self.model.clone()),
            death: None,
        }
    }

    pub fn places(&self) -> Places {
        Places::on_a_circle(self.recording.start.n())
    }

    pub fn page(&self) -> String {
        page_of(&self.excerpt(), self.places())
    }
}
