//! A schedule given as a plain list of pairs.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::script_line::{self, Complaint, Line};
use crate::error::{Result, refuse};
use crate::files::{self, source::Fault, source::Source};
use crate::limits::MAX_DATA_BYTES;
use crate::model::NodeId;

/// A list of ordered pairs, one for each step. It prints in the form that it is parsed from.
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
}

impl Script {
    /// A script of these pairs. They are checked against n when a simulation is built.
    pub fn new(pairs: impl IntoIterator<Item = (NodeId, NodeId)>) -> Self {
        Self { pairs: pairs.into_iter().collect() }
    }

    /// Reads a file of pairs for a population of `n`.
    ///
    /// # Errors
    /// If the file cannot be read, or as for [`parse`](Self::parse).
    pub fn from_file(path: impl AsRef<Path>, n: u64) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &files::read_text(path, MAX_DATA_BYTES)?, n)
    }

    /// Parses one pair a line, below a line of titles such as `u,v` if there is one. `name` is used in error messages.
    ///
    /// # Errors
    /// At the first line that is not two different nodes below `n`.
    pub fn parse(name: &str, text: &str, n: u64) -> Result<Self> {
        let source = Source::new(name, text);
        let mut pairs = Vec::new();
        let mut may_have_titles = true;
        for (offset, line) in source.lines() {
            let content = script_line::content(line);
            let at_this_line = |Complaint { message, cure }| {
                let message = format!("line {}: {message}", source.line_number(offset));
                let indent = content.len() - content.trim_start().len();
                source.error(Fault::new(offset + indent..offset + content.len(), message, cure))
            };
            match script_line::read(content, n).map_err(at_this_line)? {
                Line::Empty => continue,
                Line::Titles if may_have_titles => {}
                Line::Titles => return Err(at_this_line(Complaint::not_a_pair())),
                Line::Pair(pair) => pairs.push(check_pair(pair, n).map_err(at_this_line)?),
            }
            may_have_titles = false;
        }
        Ok(Self::new(pairs))
    }

    /// The pairs, from step 1 on.
    pub fn pairs(&self) -> &[(NodeId, NodeId)] {
        &self.pairs
    }

    pub(crate) fn check(&self, n: u32) -> Result<()> {
        for (step, &(u, v)) in (1..).zip(self.pairs()) {
            if let Err(Complaint { message, cure }) = check_pair([u.0.into(), v.0.into()], n.into()) {
                refuse!("step {step} of the schedule: {message}; {cure}");
            }
        }
        Ok(())
    }
}

fn check_pair(pair @ [u, v]: [u64; 2], n: u64) -> Result<(NodeId, NodeId), Complaint> {
    if let Some(node) = pair.into_iter().find(|&node| node >= n.min(u32::MAX.into())) {
        let cure =
            format!("nodes are numbered from 0 to {}: correct the pair, or raise n", n.saturating_sub(1));
        return Err(Complaint { message: format!("there is no node {node} when n = {n}"), cure });
    }
    if u == v {
        return Err(Complaint {
            message: format!("node {u} cannot meet itself"),
            cure: "name two different nodes".into(),
        });
    }
    Ok((NodeId(u as u32), NodeId(v as u32)))
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pairs.iter().try_for_each(|(u, v)| writeln!(f, "{u} {v}"))
    }
}
