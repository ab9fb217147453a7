//! The output graph in the formats of other tools.

use std::io::{self, Write};

use serde_json::json;

use super::markup::{escape, printable};
use crate::simulation::run::Outcome;

pub(crate) fn edge_list(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    for (u, v) in outcome.graph().edges() {
        writeln!(out, "{u} {v}")?;
    }
    Ok(())
}

pub(crate) fn dot(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let quote = |text: &str| format!("\"{}\"", printable(text).replace('\\', "\\\\").replace('"', "\\\""));
    writeln!(out, "graph {} {{", quote(outcome.protocol().name()))?;
    for u in outcome.graph().nodes() {
        // Graphviz reads entities in a label, so an ampersand has to be written as one.
        let (state, label) = (outcome.state(u), outcome.state(u).replace('&', "&amp;"));
        writeln!(out, "  {u} [state={}, label={}];", quote(state), quote(&label))?;
    }
    for (u, v) in outcome.graph().edges() {
        writeln!(out, "  {u} -- {v};")?;
    }
    writeln!(out, "}}")
}

pub(crate) fn graphml(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="protocol" for="graph" attr.name="protocol" attr.type="string"/>
  <key id="state" for="node" attr.name="state" attr.type="string"/>
  <graph edgedefault="undirected">
    <data key="protocol">{}</data>"#,
        escape(outcome.protocol().name())
    )?;
    for u in outcome.graph().nodes() {
        writeln!(out, r#"    <node id="{u}"><data key="state">{}</data></node>"#, escape(outcome.state(u)))?;
    }
    for (u, v) in outcome.graph().edges() {
        writeln!(out, r#"    <edge source="{u}" target="{v}"/>"#)?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

/// networkx reads the edges from `edges` since version 3.6 and from `links` before, as D3 does, so
/// both are written.
pub(crate) fn node_link(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let graph = outcome.graph();
    let about = json!({"protocol": outcome.protocol().name(), "n": outcome.n(), "seed": outcome.seed(), "seed_text": outcome.seed().to_string()});
    write!(out, r#"{{"directed": false, "multigraph": false, "graph": {about}"#)?;
    array(out, "nodes", graph.nodes().map(|u| json!({"id": u, "state": outcome.state(u)})))?;
    for key in ["edges", "links"] {
        array(out, key, graph.edges().map(|(u, v)| json!({"source": u, "target": v})))?;
    }
    writeln!(out, "}}")
}

/// Writes `, "key": [...]` one item at a time, as there may be millions.
pub(crate) fn array(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = serde_json::Value>,
) -> io::Result<()> {
    write!(out, ",\n\"{key}\": [")?;
    for (i, item) in items.enumerate() {
        write!(out, "{}\n{item}", if i == 0 { "" } else { "," })?;
    }
    write!(out, "\n]")
}
