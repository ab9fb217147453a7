//! Node-link JSON, as networkx and D3 have it.

use std::fmt;

use serde::Deserialize;
use serde_json::{Value, json};

use super::listing::{Listing, Reading};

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
    id: Value,
    state: Option<Value>,
}

#[derive(Deserialize)]
struct Link {
    source: Value,
    target: Value,
}

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    let cure = "Save it as networkx's `node_link_data` does, with `nodes` and `edges`";
    let file: File =
        serde_json::from_str(text).map_err(|error| format!("this is not node-link JSON: {error}. {cure}"))?;
    let links =
        file.edges.or(file.links).ok_or(format!("this JSON has no list `edges` or `links`. {cure}"))?;

    listing.n = file.graph["n"].as_u64();
    listing.lists_nodes = file.nodes.is_some();
    for Node { id, state } in file.nodes.into_iter().flatten() {
        listing.node(&as_text(&id));
        if let Some(state) = state {
            listing.set_state(&as_text(&id), &as_text(&state));
        }
    }
    links.iter().try_for_each(|link| listing.add_edge(&as_text(&link.source), &as_text(&link.target)))
}

fn as_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// One line, from which [`read`] makes the same listing.
pub(crate) fn write(listing: &Listing, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let id = |node: u32| {
        let name = &listing.names[node as usize];
        name.parse::<u64>().map_or_else(|_| json!(name), |number| json!(number))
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
