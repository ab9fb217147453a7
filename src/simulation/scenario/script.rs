//! A schedule given as a plain list of pairs.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::script_line::{self, Complaint, Line};
use crate::error::{Result, refuse};
use crate::input::diagnostic::{Fault, Source};
use crate::input::files;
use crate::limits::MAX_DATA_BYTES;
use crate::model::{Coin, NodeId, Step};
use crate::storage::Adjacency;

/// A list of ordered pairs, one for each step, perhaps with crashes and chosen coins. It prints in the form that it is parsed from.
///
/// ```
/// use netknit::Script;
///
/// let script = Script::parse("by hand", "0 1\n2, 0  # commas and brackets may be added", 3)?;
/// assert_eq!(script.to_string(), "0 1\n2 0\n");
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    pairs: Arc<[(NodeId, NodeId)]>,
    /// In order, each with the step that it comes just before.
    crashes: Arc<[(Step, NodeId)]>,
    coins: Arc<BTreeMap<Step, Coin>>,
}

/// One thing that an adversary does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Turn {
    /// With no coin, the seed tosses it.
    Meet(NodeId, NodeId, Option<Coin>),
    Crash(NodeId),
}

impl Script {
    /// A script of these pairs. They are checked against n when a simulation is built.
    pub fn new(pairs: impl IntoIterator<Item = (NodeId, NodeId)>) -> Self {
        Self::of_turns(pairs.into_iter().map(|(u, v)| Turn::Meet(u, v, None)))
    }

    pub(crate) fn of_turns(turns: impl IntoIterator<Item = Turn>) -> Self {
        let (mut pairs, mut crashes, mut coins) = (Vec::new(), Vec::new(), BTreeMap::new());
        for turn in turns {
            let step = Step(pairs.len() as u64 + 1);
            match turn {
                Turn::Meet(u, v, coin) => {
                    pairs.push((u, v));
                    coins.extend(coin.map(|coin| (step, coin)));
                }
                Turn::Crash(node) => crashes.push((step, node)),
            }
        }
        Self { pairs: pairs.into(), crashes: crashes.into(), coins: Arc::new(coins) }
    }

    pub(crate) fn turns(&self) -> impl Iterator<Item = Turn> {
        (1..=self.pairs.len() as u64 + 1).map(Step).flat_map(|step| {
            let first = self.crashes.partition_point(|&(at, _)| at < step);
            let crashes = self.crashes[first..].iter().take_while(move |&&(at, _)| at == step);
            let pair = self.pairs.get(step.0 as usize - 1);
            let meeting = pair.map(|&(u, v)| Turn::Meet(u, v, self.coins.get(&step).copied()));
            crashes.map(|&(_, node)| Turn::Crash(node)).chain(meeting)
        })
    }

    /// Reads a file of pairs for a population of `n`.
    ///
    /// # Errors
    /// If the file cannot be read, or as for [`parse`](Self::parse).
    pub fn from_file(path: impl AsRef<Path>, n: u64) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &files::read_text(path, MAX_DATA_BYTES)?, n)
    }

    /// Parses one pair a line, below a line of titles such as `u,v` if there is one. A pair may
    /// be followed by `coin 0.3`, and a line may be `crash 2`. `name` is used in error messages.
    ///
    /// # Errors
    /// At the first line that is not two different nodes below `n`.
    pub fn parse(name: &str, text: &str, n: u64) -> Result<Self> {
        let source = Source::new(name, text);
        let mut turns = Vec::new();
        let mut may_have_titles = true;
        for (offset, line) in source.lines() {
            let content = script_line::content(line);
            let at_this_line = |Complaint { message, remedy }| {
                let message = format!("line {}: {message}", source.line_number(offset));
                let indent = content.len() - content.trim_start().len();
                source.error(Fault::new(offset + indent..offset + content.len(), message, remedy))
            };
            match script_line::read(content, n).map_err(at_this_line)? {
                Line::Empty => continue,
                Line::Titles if may_have_titles => {}
                Line::Titles => return Err(at_this_line(Complaint::not_a_pair())),
                Line::Pair(pair, coin) => {
                    let (u, v) = check_pair(pair, n).map_err(at_this_line)?;
                    turns.push(Turn::Meet(u, v, coin.map(Coin::new)));
                }
                Line::Crash(node) => turns.push(Turn::Crash(check_node(node, n).map_err(at_this_line)?)),
            }
            may_have_titles = false;
        }
        Ok(Self::of_turns(turns))
    }

    /// The pairs, from step 1 on.
    pub fn pairs(&self) -> &[(NodeId, NodeId)] {
        &self.pairs
    }

    /// Each step that a crash comes just before, with the node, in order.
    pub fn crashes(&self) -> impl Iterator<Item = (u64, NodeId)> {
        self.crashes.iter().map(|&(step, node)| (step.0, node))
    }

    /// Each step whose coin is chosen, with that coin, from 0 up to 1.
    pub fn coins(&self) -> impl Iterator<Item = (u64, f64)> {
        self.coins.iter().map(|(step, coin)| (step.0, coin.value()))
    }

    pub(super) fn chosen_coins(&self) -> &BTreeMap<Step, Coin> {
        &self.coins
    }

    pub(super) fn check(&self, n: u32, meetings: Option<&Adjacency>) -> Result<()> {
        for (step, &(u, v)) in (1..).zip(self.pairs()) {
            if let Err(Complaint { message, remedy }) = check_pair([u.0.into(), v.0.into()], n.into()) {
                refuse!("step {step} of the schedule: {message}; {remedy}");
            }
            if meetings.is_some_and(|graph| !graph.joins(u, v)) {
                refuse!(
                    "step {step} of the schedule: nodes {u} and {v} are not joined in the interaction graph. Name a pair that is"
                );
            }
        }
        Ok(())
    }
}

fn check_node(node: u64, n: u64) -> Result<NodeId, Complaint> {
    if node >= n.min(u32::MAX.into()) {
        let remedy =
            format!("nodes are numbered from 0 to {}: correct the pair, or raise n", n.saturating_sub(1));
        return Err(Complaint { message: format!("there is no node {node} when n = {n}"), remedy });
    }
    Ok(NodeId(node as u32))
}

fn check_pair([u, v]: [u64; 2], n: u64) -> Result<(NodeId, NodeId), Complaint> {
    let pair = (check_node(u, n)?, check_node(v, n)?);
    if u == v {
        return Err(Complaint {
            message: format!("node {u} cannot meet itself"),
            remedy: "name two different nodes".into(),
        });
    }
    Ok(pair)
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.turns().try_for_each(|turn| match turn {
            Turn::Meet(u, v, None) => writeln!(f, "{u} {v}"),
            Turn::Meet(u, v, Some(coin)) => writeln!(f, "{u} {v} coin {}", coin.value()),
            Turn::Crash(node) => writeln!(f, "crash {node}"),
        })
    }
}
