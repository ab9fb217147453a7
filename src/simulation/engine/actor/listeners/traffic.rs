//! What the messages of a run amounted to.

use crate::simulation::judge::Verdict;
use crate::storage::Change;

/// What the messages of an actor run amounted to. On the perfect network only the causal depth is the
/// same on every run; on a faulty one, all of it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Messages sent: four for each handshake, and the observer's Seen messages to the scheduler. On a
    /// faulty network also the acknowledgements, and the messages that were sent again.
    pub messages: u64,
    /// How many of the messages were acknowledgements.
    pub acknowledgements: u64,
    /// How many of the messages were sent again after a timeout.
    pub resent: u64,
    /// How many of the messages the network lost.
    pub lost: u64,
    /// How many of the messages the network delivered twice.
    pub duplicated: u64,
    /// The most handshakes that were introduced and not yet known by the scheduler to be over.
    pub peak_in_flight: u64,
    /// The longest chain of handshakes in which each shares a node with the next: the rounds that
    /// the run would take with a processor for each node. Under `skip`, of effective steps only.
    pub causal_depth: u64,
}

/// Measures the longest chain of steps in which each shares a node with the next.
pub(crate) struct CausalDepth {
    /// The length of the longest chain that ends at each node.
    ending_at: Vec<u64>,
    longest: u64,
    longest_at_last_effective: u64,
}

impl CausalDepth {
    pub fn new(n: usize) -> Self {
        Self { ending_at: vec![0; n], longest: 0, longest_at_last_effective: 0 }
    }

    /// Takes the next step.
    pub fn follow(&mut self, change: &Change) {
        let Change::Meeting(interaction) = change else { return };
        let (u, v) = (interaction.encounter.u.index(), interaction.encounter.v.index());
        let length = self.ending_at[u].max(self.ending_at[v]) + 1;
        self.ending_at[u] = length;
        self.ending_at[v] = length;
        self.longest = self.longest.max(length);
        if interaction.is_effective() {
            self.longest_at_last_effective = self.longest;
        }
    }

    /// A silent run ends at its last effective step, however many more were taken before that was noticed.
    pub fn of_run(&self, verdict: Verdict) -> u64 {
        if verdict == Verdict::Silent { self.longest_at_last_effective } else { self.longest }
    }
}
