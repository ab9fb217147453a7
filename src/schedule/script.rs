//! A schedule given as a plain list of pairs.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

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

    /// Parses one pair a line. `name` is used in error messages.
    ///
    /// # Errors
    /// At the first line that is not two different nodes below `n`.
    pub fn parse(name: &str, text: &str, n: u64) -> Result<Self> {
        let source = Source::new(name, text);
        let mut pairs = Vec::new();
        for (offset, line) in source.lines() {
            let content = line.split('#').next().unwrap_or_default().trim_end();
            let pair = parse_pair(content, n).map_err(|(message, cure)| {
                let message = format!("line {}: {message}", source.line_number(offset));
                let indent = content.len() - content.trim_start().len();
                source.error(Fault::new(offset + indent..offset + content.len(), message, cure))
            })?;
            pairs.extend(pair);
        }
        Ok(Self::new(pairs))
    }

    /// The pairs, from step 1 on.
    pub fn pairs(&self) -> &[(NodeId, NodeId)] {
        &self.pairs
    }

    pub(crate) fn check(&self, n: u32) -> Result<()> {
        for (step, &(u, v)) in (1..).zip(self.pairs()) {
            if let Err((message, cure)) = check_pair([u.0.into(), v.0.into()], n.into()) {
                refuse!("step {step} of the schedule: {message}; {cure}");
            }
        }
        Ok(())
    }
}

/// What is wrong with a pair, and the cure.
type Complaint = (String, String);

fn parse_pair(line: &str, n: u64) -> Result<Option<(NodeId, NodeId)>, Complaint> {
    let is_gap = |c: char| c.is_whitespace() || ",;()[]\"\u{200b}\u{feff}".contains(c);
    let mut fields = line.split(is_gap).filter(|field| !field.is_empty()).map(str::parse::<u64>);
    match (fields.next(), fields.next(), fields.next()) {
        (None, ..) => Ok(None),
        (Some(Ok(u)), Some(Ok(v)), None) => check_pair([u, v], n).map(Some),
        _ => Err((
            "this is not a pair of node numbers".into(),
            "write one pair on each line, as `0 3`, and start comments with #".into(),
        )),
    }
}

fn check_pair(pair @ [u, v]: [u64; 2], n: u64) -> Result<(NodeId, NodeId), Complaint> {
    if let Some(node) = pair.into_iter().find(|&node| node >= n.min(u32::MAX.into())) {
        let cure =
            format!("nodes are numbered from 0 to {}: correct the pair, or raise n", n.saturating_sub(1));
        return Err((format!("there is no node {node} when n = {n}"), cure));
    }
    if u == v {
        return Err((format!("node {u} cannot meet itself"), "name two different nodes".into()));
    }
    Ok((NodeId(u as u32), NodeId(v as u32)))
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pairs.iter().try_for_each(|(u, v)| writeln!(f, "{u} {v}"))
    }
}
