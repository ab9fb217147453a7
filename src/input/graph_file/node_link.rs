//! Node-link JSON, as networkx, D3 and graphology have it.

use std::fmt;

use serde::Deserialize;
use serde_json::{Value, json};

use super::listing::{Listing, Reading, node_number, plain, shown};

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    graph: Value,
    nodes: Option<Vec<Node>>,
    edges: Option<Vec<Link>>,
    /// What networkx called the edges before version 3.6.
    links: Option<Vec<Link>>,
}

#[derive(Deserialize)]
struct Node {
    id: Option<Value>,
    /// What D3 often has in place of an id.
    name: Option<Value>,
    state: Option<Value>,
    /// What graphology has in place of an id, and where it puts a state.
    key: Option<Value>,
    #[serde(default)]
    attributes: Value,
}

#[derive(Deserialize)]
struct Link {
    source: Value,
    target: Value,
}

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    let remedy = "Save it as networkx's `node_link_data` does, with `nodes` and `edges`";
    let file: File = serde_json::from_str(text)
        .map_err(|error| format!("this is not node-link JSON: {error}. {remedy}"))?;
    let links =
        file.edges.or(file.links).ok_or(format!("this JSON has no list `edges` or `links`. {remedy}"))?;

    listing.n =
        file.graph["n"].as_u64().filter(|&n| file.nodes.is_none() || is_our_own(text, &file.graph, n));
    listing.lists_nodes = file.nodes.is_some();
    let nodes = file.nodes.unwrap_or_default();
    let ends = || links.iter().flat_map(|link| [&link.source, &link.target]).map(id_of_end);
    let position = |end: &Value| node_number(&as_text(end)).filter(|&position| position < nodes.len() as u64);
    let are_positions = ends().all(|end| position(end).is_some());
    let are_keys = ends().all(Value::is_string);

    for (position, node) in nodes.iter().enumerate() {
        let key = node.key.as_ref().filter(|_| are_keys && (node.name.is_none() || are_positions));
        let id = node.id.as_ref().or(key).or(node.name.as_ref().filter(|_| !are_positions));
        let place = listing.node(&id.map_or(position.to_string(), as_text));
        if let Some(state) =
            node.state.as_ref().or(node.attributes.get("state")).filter(|state| !state.is_null())
        {
            listing.set_state(place, &as_text(state));
        }
    }

    // D3 lets a link give its nodes' positions in their list. An id comes first.
    let stranger = ends().map(as_text).find(|name| !listing.names.contains(name));
    let by_position = stranger.is_some() && are_positions && listing.names.len() == nodes.len();
    // networkx adds a node that only a link names. That is plain only where every node has its own id.
    let has_ids = listing.names.len() == nodes.len() && nodes.iter().all(|node| node.id.is_some());
    if let Some(name) = stranger.filter(|_| !by_position && !has_ids) {
        return Err(format!(
            "a link names the node {}, which is not listed. Give each node its own `id`",
            shown(&name)
        ));
    }
    for link in &links {
        let [from, to] = [&link.source, &link.target].map(id_of_end).map(|end| match position(end) {
            Some(position) if by_position => position as u32,
            _ => listing.node(&as_text(end)),
        });
        listing.add_edge(from, to);
    }
    Ok(())
}

/// netknit states `n` where it leaves out the nodes that are outside the output: in the file of a run, and in what
/// [`write()`] makes. In any other list of nodes, `n` is just an attribute, and may mean anything.
fn is_our_own(text: &str, graph: &Value, n: u64) -> bool {
    let is_of_a_run = graph["protocol"].is_string() && graph.get("seed").is_some();
    is_of_a_run || text.trim_end().ends_with(&format!(r#"],"graph":{{"n":{n}}}}}"#))
}

/// Once D3 has laid a graph out, a link holds its whole nodes.
fn id_of_end(end: &Value) -> &Value {
    end.get("id").or(end.get("index")).unwrap_or(end)
}

fn as_text(value: &Value) -> String {
    value.as_str().map_or_else(|| plain(&value.to_string()).into(), String::from)
}

/// One line, from which [`read`] makes the same listing.
pub(crate) fn write(listing: &Listing, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let id = |node: u32| {
        let name = &listing.names[node as usize];
        node_number(name).map_or_else(|| json!(name), |number| json!(number))
    };
    let node = |node| match listing.states.get(&node) {
        Some(state) => json!({"id": id(node), "state": state}),
        None => json!({"id": id(node)}),
    };
    let mut list = |opening: &str, items: &mut dyn Iterator<Item = Value>| {
        out.write_str(opening)?;
        items.enumerate().try_for_each(|(i, item)| write!(out, "{}{item}", if i == 0 { "" } else { "," }))
    };
    list(r#"{"nodes":["#, &mut (0..listing.names.len() as u32).map(node))?;
    list(
        r#"],"edges":["#,
        &mut listing.edges.iter().map(|&(u, v)| json!({"source": id(u), "target": id(v)})),
    )?;
    match listing.n {
        Some(n) => write!(out, r#"],"graph":{{"n":{n}}}}}"#),
        None => out.write_str("]}"),
    }
}
