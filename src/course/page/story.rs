//! A run of the lab, for the same panels. A student's messages stand where Offers would.

use super::data::Places;
use super::excerpt::{Excerpt, Snapshot, Talk};
use super::replay::page_of;
use crate::analysis::formats::layout::{Layout, WIDE};
use crate::course::lab::{Fault, Recording};
use crate::model::{Encounter, NodeId, Step};
use crate::simulation::network::Legality;
use crate::storage::{Change, Coins, Graph};

/// What an [`Excerpt`] of the run refers to.
pub(crate) struct Story<'a> {
    fault: Option<&'a Fault>,
    recording: &'a Recording,
    encounters: Vec<Encounter>,
    effective: Vec<Change>,
    model: Snapshot,
    graph: Graph,
}

impl<'a> Story<'a> {
    /// `None` if no run is to blame.
    pub fn of(fault: &'a Fault) -> Option<Self> {
        Some(Self::of_run(fault.recording.as_ref()?, Some(fault)))
    }

    pub fn of_run(recording: &'a Recording, fault: Option<&'a Fault>) -> Self {
        let encounter = |(step, &(u, v))| Encounter { step: Step(step), u: NodeId(u), v: NodeId(v) };
        let encounters: Vec<Encounter> = (1..).zip(&recording.pairs).map(encounter).collect();
        let (mut model, mut effective) = (recording.start.clone(), Vec::new());
        for &encounter in &encounters {
            let interaction =
                model.interaction(recording.protocol.table(), &Coins::new(0, Default::default()), encounter);
            model.apply(&interaction);
            effective.extend(interaction.is_effective().then_some(Change::Meeting(interaction)));
        }
        let graph = Graph::of(recording.protocol.table(), model.clone());
        Self { fault, recording, encounters, effective, model: Snapshot::of(&model), graph }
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
            legality: self.fault.map_or(Legality::Seed, |_| Legality::Illegal),
            mistake: self.fault.map(Fault::headline),
            witness: None,
            model: Some(self.model.clone()),
            death: None,
        }
    }

    /// A network that gets built is laid out in its shape.
    pub fn places(&self) -> Places {
        let Recording { protocol, start, .. } = self.recording;
        match self.fault {
            Some(_) => Places::on_a_circle(start.n()),
            None => Layout::of(&self.graph, start.nodes().collect(), protocol.leader(), WIDE).into(),
        }
    }

    pub fn page(&self) -> String {
        page_of(&self.excerpt(), self.places())
    }
}
