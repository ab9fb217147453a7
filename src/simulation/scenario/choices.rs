//! The choices that decide the result of a run, beside the protocol and n.

use super::{Crash, Script, Topology};

/// How the pairs of a run are chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheduler {
    /// A uniformly random ordered pair at every step: see [`Uniform`](crate::Uniform).
    #[default]
    Uniform,
    /// The same distribution of runs, reached by jumping from one effective step to the next.
    /// A seed gives a different run than under [`Uniform`](Self::Uniform).
    Skip,
    /// The pairs of a list, in order, as an adversary would choose them.
    Script(Script),
    /// The same distribution again, from the number of nodes in each state alone, about √n steps at a time.
    ///
    /// It takes a protocol only if no rule can depend on an edge that the counts do not reveal. It implies
    /// sequential mode, and its [`Outcome`](crate::Outcome) has no nodes.
    ///
    /// ```
    /// use netknit::{Protocol, Scheduler, Simulation};
    ///
    /// let setup = Simulation::builder(&Protocol::builtin("2-slot", &[])?, 1_000_000);
    /// let outcome = setup.scheduler(Scheduler::Batch).build()?.run()?;
    /// assert_eq!((outcome.edge_count(), outcome.components()), (999_999, 1));
    /// # Ok::<(), netknit::Error>(())
    /// ```
    Batch,
}

impl Scheduler {
    /// "uniform", "skip", "batch" or "schedule".
    pub fn name(&self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Skip => "skip",
            Self::Batch => "batch",
            Self::Script(_) => "schedule",
        }
    }
}

/// Which proof ends a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Until {
    /// Output stability or silence, whichever is proved first.
    Stable,
    /// Silence only.
    Silent,
    /// Silence, or that nodes only swap states any more.
    CountsStable,
}

/// Everything but the protocol and n that decides the result of a run.
///
/// A single run and a sweep take the same choices. One that is left as `None` gets the default of
/// the job that it is given to.
///
/// ```
/// use netknit::{Choices, Protocol, Scheduler, Simulation};
///
/// let mut choices = Choices::default();
/// choices.seed = Some(7);
/// choices.scheduler = Some(Scheduler::Skip);
/// let simulation = Simulation::builder(&Protocol::builtin("2-slot", &[])?, 50).choices(choices).build()?;
/// assert_eq!(simulation.run()?.seed(), 7);
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    /// The seed. By default a run picks a fresh one below 2³², and a sweep or a script takes 0.
    pub seed: Option<u64>,
    /// How pairs are chosen. By default a run is `Uniform`, and a sweep `Skip`.
    pub scheduler: Option<Scheduler>,
    /// Which proof ends a run. By default `Stable`, or `CountsStable` if the output can never change.
    pub until: Option<Until>,
    /// The step at which to give up. By default that is the protocol's own `limit`; without one, a
    /// run gives up at step 3·10⁶ + 2n⁴, or soon after 10⁶ + 100n² effective steps.
    pub max_steps: Option<u64>,
    /// The edges that are active at step 0, and the states if it is from a file that has them. By
    /// default no edge is.
    pub start_graph: Option<Topology>,
    /// The pairs that may meet. By default all may.
    pub interaction_graph: Option<Topology>,
    /// The nodes that crash, and when.
    pub crashes: Vec<Crash>,
}

impl Choices {
    /// The number of nodes that a graph file gives, if one does.
    pub fn default_n(&self) -> Option<u64> {
        self.start_graph.iter().chain(&self.interaction_graph).filter_map(Topology::default_n).max()
    }
}
