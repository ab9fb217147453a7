//! Graphviz's DOT language.

use graphviz_rust::dot_structures::{Attribute, EdgeTy, Graph, Id, Stmt, Vertex};

use super::listing::{Listing, Reading};

/// The parser may try each level twice, so its time doubles with each.
const DEEPEST: usize = 8;

/// Whether the text begins, after any comments, as a DOT file does.
pub(super) fn recognises(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '/', '*']));
    let first = lines.next().unwrap_or_default();
    let word = first.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    ["strict", "graph", "digraph"].contains(&word)
        && (first.contains('{') || lines.next().is_some_and(|it| it.starts_with('{')))
}

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    if depth(text) > DEEPEST {
        return Err(format!("its subgraphs are nested deeper than the limit of {DEEPEST}. Use fewer levels"));
    }
    let graph = graphviz_rust::parse(text).map_err(|error| {
        let place = error.lines().next().unwrap_or_default().trim_start_matches([' ', '-', '>']).replace(':', ", column ");
        format!("line {place}: this is not DOT that netknit reads. Write each edge as `0 -- 1;`, and put names in quotes")
    })?;
    let (Graph::Graph { stmts, .. } | Graph::DiGraph { stmts, .. }) = graph;
    listing.lists_nodes = true;
    add_statements(&stmts, listing)
}

fn add_statements(statements: &[Stmt], listing: &mut Listing) -> Reading<()> {
    for statement in statements {
        match statement {
            Stmt::Node(node) => {
                let name = as_text(&node.id.0);
                listing.node(&name);
                for Attribute(_, state) in node.attributes.iter().filter(|it| as_text(&it.0) == "state") {
                    listing.set_state(&name, &as_text(state));
                }
            }
            Stmt::Edge(edge) => match &edge.ty {
                EdgeTy::Pair(from, to) => listing.add_edge(&end(from)?, &end(to)?)?,
                EdgeTy::Chain(ends) => {
                    ends.windows(2).try_for_each(|two| listing.add_edge(&end(&two[0])?, &end(&two[1])?))?
                }
            },
            Stmt::Subgraph(subgraph) => add_statements(&subgraph.stmts, listing)?,
            Stmt::Attribute(_) | Stmt::GAttribute(_) => {}
        }
    }
    Ok(())
}

fn end(vertex: &Vertex) -> Reading<String> {
    match vertex {
        Vertex::N(node) => Ok(as_text(&node.0)),
        Vertex::S(_) => Err("an edge ends in a whole subgraph. Write each edge between two nodes".into()),
    }
}

fn as_text(id: &Id) -> String {
    match id {
        Id::Escaped(quoted) => quoted[1..quoted.len() - 1].replace("\\\"", "\"").replace("\\\\", "\\"),
        Id::Html(text) | Id::Plain(text) | Id::Anonymous(text) => text.clone(),
    }
}

/// How many subgraphs are open at once.
fn depth(text: &str) -> usize {
    let (mut open, mut deepest) = (0usize, 0);
    for part in text.split("subgraph").skip(1) {
        open += 1;
        deepest = deepest.max(open);
        let unquoted = part.split('"').step_by(2);
        open = open.saturating_sub(unquoted.map(|text| text.matches('}').count()).sum());
    }
    deepest
}
