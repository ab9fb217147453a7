//! GraphML, as netknit, networkx and Gephi write it.

use roxmltree::{Document, Node, ParsingOptions};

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
    let all = |tag: &'static str| document.descendants().filter(move |it| it.has_tag_name(tag));
    match document.root_element().tag_name().name() {
        "graphml" if all("graph").count() == 1 && all("hyperedge").next().is_none() => {}
        "graphml" => {
            return Err("it must hold one graph, with no groups and no hyperedges. Save that alone".into());
        }
        "svg" => {
            return Err(
                "a drawing cannot be read as a graph. Save it as .edges, .dot, .graphml or .json".into()
            );
        }
        _ => return Err("this XML is not GraphML. Save it as GraphML, or as an edge list".into()),
    }

    let key = all("key")
        .find(|it| it.attribute("attr.name") == Some("state") && it.attribute("for") != Some("edge"));
    let default = key.and_then(|key| key.children().find(|it| it.has_tag_name("default")));
    listing.lists_nodes = true;
    for node in all("node") {
        let id = attribute(node, "id")?;
        listing.node(id);
        let is_state =
            |data: &Node<'_, '_>| key.is_some_and(|key| data.attribute("key") == key.attribute("id"));
        if let Some(state) = node.children().filter(Node::is_element).find(is_state).or(default) {
            listing.set_state(id, state.text().unwrap_or_default().trim());
        }
    }
    all("edge").try_for_each(|edge| listing.add_edge(attribute(edge, "source")?, attribute(edge, "target")?))
}

fn attribute<'a>(element: Node<'a, '_>, name: &str) -> Reading<&'a str> {
    element.attribute(name).ok_or_else(|| {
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
