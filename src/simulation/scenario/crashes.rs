//! Which nodes crash, and when.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, refuse};
use crate::input::count::parse_count;
use crate::limits::MAX_STEPS;
use crate::model::{NodeId, Step};
use crate::storage::Stream;

/// The crash of one node, or of a share of all nodes. It prints in the form that it is parsed from.
///
/// ```
/// use netknit::{Crash, NodeId, Protocol, Simulation};
///
/// assert_eq!("7@120".parse::<Crash>()?, Crash::of(NodeId(7)).before(120));
///
/// let setup = Simulation::builder(&Protocol::builtin("healing-cycle-cover", &[])?, 20).seed(1);
/// let outcome = setup.crash("50%@stable".parse()?).build()?.run()?;
/// assert_eq!((outcome.graph().survivor_count(), outcome.target_holds()), (10, Some(true)));
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Crash {
    victims: Victims,
    /// `None` for once the network stands.
    step: Option<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Victims {
    Node(NodeId),
    Percent(f64),
}

impl Crash {
    /// This node crashes once the network stands: when the run would otherwise have ended with a proof.
    pub fn of(node: NodeId) -> Self {
        Self { victims: Victims::Node(node), step: None }
    }

    /// This percentage of n crashes once the network stands: rounded down, but at least one node. The
    /// seed picks them.
    pub fn of_percent(percent: f64) -> Self {
        Self { victims: Victims::Percent(percent), step: None }
    }

    /// The same crash, just before a step.
    pub fn before(self, step: u64) -> Self {
        Self { step: Some(Step(step)), ..self }
    }

    fn check(self, n: u32) -> Result<()> {
        if self.step.is_some_and(|step| !(1..=MAX_STEPS).contains(&step.0)) {
            refuse!("the crash {self} is out of range. Steps count from 1 to {MAX_STEPS}");
        }
        match self.victims {
            Victims::Node(node) if node.0 >= n => {
                refuse!("the crash {self} names no node when n = {n}. Nodes are numbered from 0 to {}", n - 1)
            }
            Victims::Percent(percent) if !(percent > 0.0 && percent < 100.0) => {
                refuse!("the crash {self} is out of range. Use a share above 0% and below 100%")
            }
            _ => Ok(()),
        }
    }
}

/// Reads `NODE@STEP`, where NODE may be a share such as `10%`, and STEP may be `stable`.
impl FromStr for Crash {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let (who, when) = text.split_once('@')?;
            let crash = match who.trim().strip_suffix('%') {
                Some(percent) => Self::of_percent(percent.trim().parse().ok()?),
                None => Self::of(NodeId(parse_count(who.trim()).ok()?.try_into().ok()?)),
            };
            let is_stable = when.trim().eq_ignore_ascii_case("stable");
            Some(if is_stable { crash } else { crash.before(parse_count(when.trim()).ok()?) })
        };
        match read() {
            Some(crash) => Ok(crash),
            None => refuse!("`{text}` is not a crash. Write NODE@STEP, as in 3@100, 0@stable or 10%@stable"),
        }
    }
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.victims {
            Victims::Node(node) => write!(f, "{node}@")?,
            Victims::Percent(percent) => write!(f, "{percent}%@")?,
        }
        match self.step {
            Some(step) => write!(f, "{step}"),
            None => f.write_str("stable"),
        }
    }
}

/// The crashes of a run, node by node.
#[derive(Debug, Default)]
pub(crate) struct CrashPlan {
    /// Each node with the step just before which it crashes, in order.
    pub timed: Vec<(Step, NodeId)>,
    /// The nodes that crash once the network stands after those, in order.
    pub once_stable: Vec<NodeId>,
}

impl CrashPlan {
    pub(super) fn new(crashes: &[Crash], n: u32, seed: u64) -> Result<Self> {
        let (mut victims, mut shares) = (Vec::new(), Vec::new());
        let mut doomed = BTreeSet::new();
        for crash in crashes {
            crash.check(n)?;
            match crash.victims {
                Victims::Node(node) if doomed.insert(node) => victims.push((crash.step, node)),
                Victims::Node(node) => refuse!("node {node} is to crash twice. Keep one of the two"),
                Victims::Percent(percent) => shares.push((crash.step, nodes_in(percent, n))),
            }
        }
        let total = doomed.len() as u64 + shares.iter().map(|&(_, nodes)| nodes).sum::<u64>();
        if total >= n.into() {
            refuse!("{total} crashes leave none of the {n} nodes. Let at least one survive");
        }

        // The order in which the crashes were given plays no part.
        shares.sort_unstable();
        let stream = Stream::new(seed, "crashes");
        let mut drawn =
            (0..).map(|i| NodeId((stream.word(i) % u64::from(n)) as u32)).filter(|&it| doomed.insert(it));
        for (step, nodes) in shares {
            victims.extend(drawn.by_ref().take(nodes as usize).map(|node| (step, node)));
        }

        victims.sort_unstable();
        Ok(Self {
            timed: victims.iter().filter_map(|&(step, node)| Some((step?, node))).collect(),
            once_stable: victims.iter().filter(|(step, _)| step.is_none()).map(|&(_, node)| node).collect(),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.timed.is_empty() && self.once_stable.is_empty()
    }

    /// The step of the last crash that has one, or 0.
    pub fn last_step(&self) -> Step {
        self.timed.last().map_or(Step(0), |&(step, _)| step)
    }
}

/// 29% of 100 is 29, although 0.29 × 100 is a little less in floating point.
fn nodes_in(percent: f64, n: u32) -> u64 {
    ((percent * f64::from(n) / 100.0 + 1e-6) as u64).max(1)
}
