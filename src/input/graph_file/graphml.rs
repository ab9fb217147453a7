//! GraphML, as netknit, networkx and Gephi write it.

use roxmltree::{Document, Node, ParsingOptions};

use super::foreign::GEXF;
use super::listing::{Listing, Reading};
use crate::limits::MAX_NESTING;

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    if depth(text) > MAX_NESTING {
        return Err(format!(
            "its elements are nested deeper than the limit of {MAX_NESTING}. Save it as plain GraphML"
        ));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_start(), options)
        .map_err(|error| format!("this is not well-formed XML: {error}. Save it again as GraphML"))?;
    let root = document.root_element();
    let all = |tag: &'static str| document.descendants().filter(move |&it| is_own(it, tag));
    match root.tag_name().name() {
        "graphml" if all("graph").count() == 1 && all("hyperedge").next().is_none() => {}
        "graphml" => {
            return Err("it must hold one graph, with no groups and no hyperedges. Save that alone".into());
        }
        "gexf" => return Err(GEXF.refusal(listing)),
        "svg" => {
            return Err(
                "a drawing cannot be read as a graph. Save it as .edges, .dot, .graphml or .json".into()
            );
        }
        _ => return Err("this XML is not GraphML. Save it as GraphML, or as an edge list".into()),
    }

    let is_for_nodes = |key: Node<'_, '_>| matches!(attribute(key, "for"), None | Some("node" | "all"));
    let keys: Vec<Node<'_, '_>> =
        all("key").filter(|&key| attribute(key, "attr.name") == Some("state") && is_for_nodes(key)).collect();
    let default = keys.iter().flat_map(Node::children).find(|&it| is_own(it, "default"));
    let is_state = |&data: &Node<'_, '_>| {
        is_own(data, "data") && keys.iter().any(|&key| attribute(key, "id") == attribute(data, "key"))
    };

    listing.lists_nodes = true;
    let parts = || all("graph").flat_map(|graph| graph.children());
    for element in parts().filter(|&it| is_own(it, "node")) {
        let node = listing.node(required(element, "id")?);
        if let Some(state) = element.children().find(is_state).or(default) {
            listing.set_state(node, state.text().unwrap_or_default().trim());
        }
    }
    for element in parts().filter(|&it| is_own(it, "edge")) {
        let from = listing.node(required(element, "source")?);
        let to = listing.node(required(element, "target")?);
        listing.add_edge(from, to);
    }
    Ok(())
}

/// Whether this is GraphML's element of that name, and not one that an editor has added in its own namespace.
fn is_own(element: Node<'_, '_>, tag: &str) -> bool {
    let graphml = element.document().root_element().tag_name().namespace();
    element.tag_name().name() == tag && element.tag_name().namespace() == graphml
}

/// GraphML's own attributes have no namespace.
fn attribute<'a>(element: Node<'a, '_>, name: &str) -> Option<&'a str> {
    element.attributes().find(|it| it.name() == name && it.namespace().is_none()).map(|it| it.value())
}

fn required<'a>(element: Node<'a, '_>, name: &str) -> Reading<&'a str> {
    attribute(element, name).ok_or_else(|| {
        let line = element.document().text_pos_at(element.range().start).row;
        format!("line {line}: this <{}> has no `{name}`. Add one", element.tag_name().name())
    })
}

/// How deep the elements are nested. The XML parser recurses that far.
fn depth(text: &str) -> usize {
    let (mut open, mut deepest) = (0usize, 0);
    for tag in text.split('<').skip(1).map(|rest| rest.split('>').next().unwrap_or_default()) {
        if tag.starts_with('/') {
            open = open.saturating_sub(1);
        } else if !tag.starts_with(['?', '!']) && !tag.ends_with('/') {
            open += 1;
        }
        deepest = deepest.max(open);
    }
    deepest
}
