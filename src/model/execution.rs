//! The model as one loop: draw a pair, apply δ, tell the judge.
//!
//! The sequence of configurations that the steps lead to is called an *execution*.
//! [`execute`] defines the right one for each schedule. Everything
//! else that runs a protocol, be it the actors or a loop that is tuned for speed, is tested against it.
//!
//! The loop is given three things beside δ, and each is a small trait. netknit's own implementations are large,
//! because they read schedules from files, pack millions of nodes into memory and search for proofs. None of that
//! changes what a step is, so you do not need to read them. The test at the end has a few lines for each.

use super::{Coin, Encounter, Interaction, NodeId, Step, TransitionFunction, Triple};

/// The source of pairs. It may be random, as [`Uniform`](super::Uniform) is, or a list that someone wrote.
pub(crate) trait Schedule {
    /// Who meets next after this step. `None` if the schedule has no more pairs.
    fn next_after(&self, step: Step) -> Option<Encounter>;

    /// The coin of this step, in case its rule has probabilities.
    fn coin(&self, step: Step) -> Coin;
}

/// A place that keeps a configuration: the state of every node and of every edge.
pub(crate) trait ConfigurationStore {
    /// The states of two nodes, and the edge between them.
    fn triple(&self, u: NodeId, v: NodeId) -> Triple;

    /// Gives the two nodes of an encounter, and the edge between them, these values.
    fn overwrite(&mut self, encounter: Encounter, after: Triple);
}

/// Someone who follows an execution from outside, and decides when it is over.
///
/// In the model an execution goes on for ever. A program has to stop, and "nothing has changed for a while" is
/// not a safe reason: the one pair that can still change something may simply not have been drawn yet. So a judge
/// looks at the whole configuration `C`, and ends the run when it has a proof. The simplest proof is that no pair has
/// a rule that would change anything. Such a configuration is called *silent*.
pub(crate) trait Judge<C> {
    /// Learns of the next step, and of the configuration that this step has led to.
    fn observe(&mut self, interaction: &Interaction, configuration: &C);

    /// The last step that it has learnt of. This is step 0 at the start.
    ///
    /// It must keep counting even when the run is over. The actors may then still have some steps open, and they
    /// learn from this number that those have finished.
    fn now(&self) -> Step;

    /// Whether it wants no more steps.
    fn is_over(&self) -> bool;

    /// The next step at which it might end the run although states are still changing, as at a step limit.
    ///
    /// The loop below has no use for this, since it asks [`is_over`](Self::is_over) before every step. The actors
    /// take steps before the judge has heard of the earlier ones, so they have to know how far they may go.
    fn horizon(&self) -> Step;
}

/// Takes one step after another, until the judge has seen enough or the schedule has no more pairs.
pub(crate) fn execute<C: ConfigurationStore>(
    protocol: &impl TransitionFunction,
    schedule: &impl Schedule,
    configuration: &mut C,
    judge: &mut impl Judge<C>,
) {
    while !judge.is_over() {
        // Draw a pair.
        let Some(encounter) = schedule.next_after(judge.now()) else { return };

        // Apply δ.
        let before = configuration.triple(encounter.u, encounter.v);
        let after = protocol.delta(before, || schedule.coin(encounter.step));
        if after != before {
            configuration.overwrite(encounter, after);
        }

        // Tell the judge.
        judge.observe(&Interaction { encounter, before, after }, configuration);
    }
}

#[cfg(test)]
pub(crate) mod tests {
    //! The matching protocol from the head of `mod.rs`, with the simplest schedule, store and judge there can be.

    use std::collections::BTreeSet;

    use super::*;
    use crate::model::{Edge, StateId, Uniform};

    pub const SINGLE: StateId = StateId(0);
    const PAIRED: StateId = StateId(1);

    pub struct Matching;

    impl TransitionFunction for Matching {
        fn delta(&self, before: Triple, _: impl FnOnce() -> Coin) -> Triple {
            if before == (Triple { a: SINGLE, b: SINGLE, edge: Edge::Inactive }) {
                Triple { a: PAIRED, b: PAIRED, edge: Edge::Active }
            } else {
                before
            }
        }
    }

    impl Schedule for Uniform {
        fn next_after(&self, step: Step) -> Option<Encounter> {
            Some(self.encounter(step.next()))
        }

        fn coin(&self, _: Step) -> Coin {
            Coin::new(0.0)
        }
    }

    pub struct Lists {
        pub states: Vec<StateId>,
        pub active_edges: BTreeSet<(NodeId, NodeId)>,
    }

    impl Lists {
        pub fn all_single(n: u32) -> Self {
            Self { states: vec![SINGLE; n as usize], active_edges: BTreeSet::new() }
        }
    }

    impl ConfigurationStore for Lists {
        fn triple(&self, u: NodeId, v: NodeId) -> Triple {
            let edge = Edge::active_if(self.active_edges.contains(&(u.min(v), u.max(v))));
            Triple { a: self.states[u.index()], b: self.states[v.index()], edge }
        }

        fn overwrite(&mut self, Encounter { u, v, .. }: Encounter, after: Triple) {
            self.states[u.index()] = after.a;
            self.states[v.index()] = after.b;
            if after.edge.is_active() {
                self.active_edges.insert((u.min(v), u.max(v)));
            } else {
                self.active_edges.remove(&(u.min(v), u.max(v)));
            }
        }
    }

    /// The only rule needs two single nodes. Once there are fewer, nothing can ever change again.
    #[derive(Default)]
    pub struct CountsSingles {
        now: Step,
        pub ended_at: Option<Step>,
    }

    impl Judge<Lists> for CountsSingles {
        fn observe(&mut self, interaction: &Interaction, configuration: &Lists) {
            self.now = interaction.encounter.step;
            let singles = configuration.states.iter().filter(|&&state| state == SINGLE).count();
            if singles < 2 && self.ended_at.is_none() {
                self.ended_at = Some(self.now);
            }
        }

        fn now(&self) -> Step {
            self.now
        }

        fn is_over(&self) -> bool {
            self.ended_at.is_some()
        }

        fn horizon(&self) -> Step {
            Step(u64::MAX)
        }
    }

    #[test]
    fn the_matching_protocol_pairs_all_nodes_but_one() {
        let mut configuration = Lists::all_single(21);
        execute(&Matching, &Uniform::for_checked(7, 21), &mut configuration, &mut CountsSingles::default());

        let ends: BTreeSet<NodeId> = configuration.active_edges.iter().flat_map(|&(u, v)| [u, v]).collect();
        assert_eq!((configuration.active_edges.len(), ends.len()), (10, 20));
    }
}
