//! A graph that a run is given: the edges that start active, or the pairs that may meet.
//!
//! It is a `shape`, or a `listing` that was read from a file. Which node of a file is which node of
//! the run is settled in `numbering`, once n is known.

mod numbering;
mod shape;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use self::shape::Shape;
use super::Choices;
use crate::error::{Result, refuse};
use crate::input::files;
use crate::input::graph_file::{self, Listing, node_link};
use crate::input::machine::{Bytes, free_memory};
use crate::input::protocol::tidy_chance;
use crate::input::remedy::FrontEnd;
use crate::input::spelling::did_you_mean;
use crate::limits::{MAX_GRAPH_BYTES, MAX_GRAPH_EDGES};
use crate::model::NodeId;
use crate::storage::Stream;

/// A generous estimate of what an edge takes, in its list and in any engine.
const EDGE_BYTES: u64 = 100;

/// A shape that fits any n, or a graph from a file. It prints in a form that [`parse`](Self::parse) reads.
///
/// ```
/// use netknit::{Protocol, Simulation, Topology};
///
/// let setup = Simulation::builder(&Protocol::builtin("epidemic", &[])?, 4).seed(1);
/// let outcome = setup.interaction_graph(Topology::parse("two pairs", "0 1\n2 3")?).build()?.run()?;
/// assert_eq!(outcome.effective_steps(), 1);
/// assert_eq!(Topology::load("ring")?.to_string(), "ring");
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Topology {
    name: String,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Shape(Shape),
    Listed(Arc<Listing>),
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Start,
    Meetings,
}

/// A graph on the nodes of a run.
pub(super) struct LaidOut<'a> {
    /// Distinct and sorted, each with its lower end first.
    pub edges: Vec<(NodeId, NodeId)>,
    /// The nodes for which a file names a state.
    pub states: Vec<(NodeId, &'a str)>,
}

impl Topology {
    /// A shape if there is one of this name, and otherwise a file. The shapes are `line`, `ring`, `star`,
    /// `clique`, `grid` and `random(p)`.
    ///
    /// # Errors
    /// If it is neither, or as for [`from_file`](Self::from_file).
    pub fn load(shape_or_path: impl AsRef<Path>) -> Result<Self> {
        let (path, name) = (shape_or_path.as_ref(), shape_or_path.as_ref().to_string_lossy());
        if let Some(shape) = Shape::parse(&name)? {
            return Ok(Self::of_shape(shape));
        }
        if !path.exists() && !name.contains(['.', '/', '\\']) {
            let (hint, all) = (did_you_mean(&name, shape::NAMES), shape::NAMES.join(", "));
            refuse!("there is no shape or file `{name}`.{hint} The shapes are {all}");
        }
        Self::from_file(path)
    }

    /// Reads an edge list, DOT, GraphML or node-link JSON. The contents tell which it is.
    ///
    /// # Errors
    /// If the file cannot be read, is past a [limit](crate::limits), or is malformed or ambiguous.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::of_listing(
            &path.display().to_string(),
            &files::read_text(path, MAX_GRAPH_BYTES)?,
            FrontEnd::Command,
        )
    }

    /// A shape, or the text of a file. It never opens one. `name` is used in messages.
    ///
    /// # Errors
    /// If the text is malformed or ambiguous.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Self::parse_for(FrontEnd::Command, name, text)
    }

    pub(crate) fn parse_for(front_end: FrontEnd, name: &str, text: &str) -> Result<Self> {
        match Shape::parse(text)? {
            Some(shape) => Ok(Self::of_shape(shape)),
            None if text.trim().chars().all(char::is_alphabetic) => {
                let (hint, all) = (did_you_mean(text.trim(), shape::NAMES), shape::NAMES.join(", "));
                refuse!(
                    "{name} is no shape.{hint} Write one of {all}, or edges such as `graph {{ 0 -- 1 -- 2 }}`"
                )
            }
            None => Self::of_listing(name, text, front_end),
        }
    }

    /// Whether the text names a shape, and does not list a graph.
    pub(crate) fn is_a_shape(text: &str) -> bool {
        matches!(Shape::parse(text), Ok(Some(_)))
    }

    fn of_shape(shape: Shape) -> Self {
        let name = match shape {
            Shape::Random(chance) => format!("random({})", tidy_chance(chance)),
            _ => shape.to_string(),
        };
        Self { name, kind: Kind::Shape(shape) }
    }

    fn of_listing(name: &str, text: &str, front_end: FrontEnd) -> Result<Self> {
        Ok(Self { name: name.into(), kind: Kind::Listed(Arc::new(graph_file::read(name, text, front_end)?)) })
    }

    pub(super) fn clique() -> Self {
        Self::of_shape(Shape::Clique)
    }

    /// The shape, or what the file is called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// For a file, a line that says what was read: the format, the nodes and the edges.
    pub fn summary(&self) -> Option<String> {
        self.listing().map(Listing::summary)
    }

    /// What a file has and the graph does not, such as a loop. A run's warnings include these.
    pub fn warnings(&self) -> &[String] {
        self.listing().map_or(&[], |listing| &listing.warnings)
    }

    /// The number of nodes that a file gives, if it has any.
    pub fn default_n(&self) -> Option<u64> {
        numbering::default_n(self.listing()?)
    }

    pub(super) fn is_clique(&self) -> bool {
        matches!(self.kind, Kind::Shape(Shape::Clique))
    }

    /// The way by which its text came. A shape has no text that could be wrong.
    pub(super) fn front_end(&self) -> FrontEnd {
        self.listing().map_or(FrontEnd::default(), |listing| listing.front_end)
    }

    fn listing(&self) -> Option<&Listing> {
        if let Kind::Listed(listing) = &self.kind { Some(listing) } else { None }
    }

    pub(super) fn lay_out(
        &self,
        role: Role,
        n: u32,
        seed: u64,
        choices: &Choices,
        warnings: &mut Vec<String>,
    ) -> Result<LaidOut<'_>> {
        let (mut edges, states) = match &self.kind {
            Kind::Shape(shape) => {
                self.check_room(shape.expected_edges(n), n)?;
                let kind = match role {
                    Role::Start => "start graph",
                    Role::Meetings => "interaction graph",
                };
                (shape.edges(n, Stream::new(seed, kind)), Vec::new())
            }
            Kind::Listed(listing) => {
                self.check_room(listing.edges.len() as u64, n)?;
                warnings.extend_from_slice(&listing.warnings);
                let both = choices.start_graph.iter().chain(&choices.interaction_graph);
                let all: Vec<&Listing> = both.filter_map(Self::listing).collect();
                let nodes = numbering::number(&self.name, listing, &all, n, warnings)?;
                let edges = listing.edges.iter().map(|&(u, v)| (nodes[u as usize], nodes[v as usize]));
                let states =
                    listing.states.iter().map(|(&node, state)| (nodes[node as usize], state.as_str()));
                (edges.map(|(u, v)| (u.min(v), u.max(v))).collect(), states.collect())
            }
        };
        edges.sort_unstable();
        edges.dedup();
        Ok(LaidOut { edges, states })
    }

    fn check_room(&self, edges: u64, n: u32) -> Result<()> {
        /// Asking for the free memory would take longer than a graph this small.
        const FEW: u64 = 100_000;
        let (name, remedy) = (&self.name, "Use a smaller n, or a sparser graph");
        if edges > MAX_GRAPH_EDGES {
            refuse!(
                "{name} has {edges} edges at n = {n}, which is past the limit of {MAX_GRAPH_EDGES}. {remedy}"
            );
        }
        if edges > FEW && edges * EDGE_BYTES > free_memory() {
            let (needed, free) = (Bytes(edges * EDGE_BYTES), Bytes(free_memory()));
            refuse!(
                "{name} has {edges} edges at n = {n}, which need about {needed} of memory, and {free} is free. {remedy}"
            );
        }
        Ok(())
    }
}

/// A shape's name, or a file's graph as one line of JSON.
impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Shape(shape) => shape.fmt(f),
            Kind::Listed(listing) => node_link::write(listing, f),
        }
    }
}
