//! Graphviz's DOT language. Each function of the reader takes one rule of its grammar.

mod tokens;

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::tokens::{Token, Tokens};
use super::listing::{Listing, Reading};
use crate::limits::{MAX_GRAPH_EDGES, MAX_NESTING};

/// Whether the text begins, after any comments, as a DOT file does.
pub(super) fn recognises(text: &str) -> bool {
    Tokens::new(text).and_then(|mut tokens| heading(&mut tokens)) == Ok(true)
}

pub(super) fn read(text: &str, listing: &mut Listing) -> Reading<()> {
    let mut tokens = Tokens::new(text)?;
    heading(&mut tokens)?;
    listing.lists_nodes = true;
    let mut reader = DotReader { tokens, listing, open: vec![Graph::default()], pairs: 0 };
    reader.block()?;
    reader.tokens.eat(";")?;
    if *reader.tokens.peek() != Token::End {
        return Err(reader.tokens.complain("more follows the graph's last `}`. Keep one graph in a file"));
    }
    Ok(())
}

/// Takes `strict graph "name"`, and tells whether that was there, with a `{` after it.
fn heading(tokens: &mut Tokens<'_>) -> Reading<bool> {
    tokens.eat("strict")?;
    let is_graph = tokens.eat("graph")? || tokens.eat("digraph")?;
    while is_graph && matches!(tokens.peek(), Token::Name(_)) {
        tokens.take()?;
        if !tokens.eat("+")? {
            break;
        }
    }
    Ok(is_graph && tokens.sees("{"))
}

/// The whole graph, or a subgraph.
#[derive(Default)]
struct Graph<'a> {
    /// Kept for a subgraph only, as an edge that ends in one ends in each of its nodes.
    nodes: IndexSet<u32, FxBuildHasher>,
    /// What `node [state=…]` gives to the nodes that are first named from there on.
    default_state: Option<Cow<'a, str>>,
    /// A subgraph with a name can be opened again.
    subgraphs: FxHashMap<Cow<'a, str>, Graph<'a>>,
}

/// What stands at one end of an edge.
enum End<'a> {
    Nodes(Vec<u32>),
    /// Its nodes are those that it has once the statement is over.
    Subgraph(Cow<'a, str>),
}

struct DotReader<'a, 'b> {
    tokens: Tokens<'a>,
    listing: &'b mut Listing,
    /// The whole graph, and then each subgraph that the next token is in.
    open: Vec<Graph<'a>>,
    /// The pairs that have been joined. A short text can name very many, as in `{a b c} -- {d e f}`.
    pairs: u64,
}

impl<'a> DotReader<'a, '_> {
    fn block(&mut self) -> Reading<()> {
        self.expect("{")?;
        while !self.tokens.eat("}")? {
            self.statement()?;
            self.tokens.eat(";")?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Reading<()> {
        if self.tokens.eat("node")? {
            if let Some(state) = self.default_attributes()? {
                self.innermost().default_state = Some(state);
            }
        } else if self.tokens.eat("edge")? || self.tokens.eat("graph")? {
            self.default_attributes()?;
        } else if self.sees_subgraph() {
            let subgraph = self.subgraph()?;
            self.edges_from(subgraph)?;
        } else {
            let name = self.name()?;
            if self.tokens.eat("=")? {
                return self.name().map(drop);
            }
            let nodes = self.node_list(&name)?;
            if self.sees_edge() {
                return self.edges_from(End::Nodes(nodes));
            }
            if let Some(state) = self.attributes()? {
                nodes.into_iter().for_each(|node| self.listing.set_state(node, &unescaped(&state)));
            }
        }
        Ok(())
    }

    /// The rest of `a -- b -- {c d} [color=red]`, after its first end.
    fn edges_from(&mut self, first: End<'a>) -> Reading<()> {
        let mut ends = vec![first];
        while self.sees_edge() {
            self.tokens.take()?;
            if self.sees_subgraph() {
                ends.push(self.subgraph()?);
            } else {
                let name = self.name()?;
                ends.push(End::Nodes(self.node_list(&name)?));
            }
        }
        for two in ends.windows(2) {
            self.join(&two[0], &two[1])?;
        }
        self.attributes().map(drop)
    }

    fn join(&mut self, from: &End<'a>, to: &End<'a>) -> Reading<()> {
        let [tails, heads] = [from, to].map(|end| match end {
            End::Nodes(nodes) => nodes.clone(),
            End::Subgraph(name) => self.innermost().subgraphs[name].nodes.iter().copied().collect(),
        });
        // An end with no node joins nothing, but the other end has cost time all the same.
        self.pairs += tails.len().max(1) as u64 * heads.len().max(1) as u64;
        if self.pairs > MAX_GRAPH_EDGES {
            return Err(format!("its edges are past the limit of {MAX_GRAPH_EDGES}. Use a smaller graph"));
        }
        for &tail in &tails {
            heads.iter().for_each(|&head| self.listing.add_edge(tail, head));
        }
        Ok(())
    }

    fn subgraph(&mut self) -> Reading<End<'a>> {
        if self.open.len() > MAX_NESTING {
            return Err(format!(
                "its subgraphs are nested deeper than the limit of {MAX_NESTING}. Use fewer levels"
            ));
        }
        let has_name = self.tokens.eat("subgraph")? && !self.tokens.sees("{");
        let name = if has_name { Some(self.name()?) } else { None };
        let earlier = name.as_ref().and_then(|name| self.innermost().subgraphs.remove(name));
        self.open.push(earlier.unwrap_or_default());
        self.block()?;

        let subgraph = self.open.pop().unwrap_or_default();
        let Some(name) = name else { return Ok(End::Nodes(subgraph.nodes.into_iter().collect())) };
        self.innermost().subgraphs.insert(name.clone(), subgraph);
        Ok(End::Subgraph(name))
    }

    /// `a:port:n, b`, of which the first name has been taken.
    fn node_list(&mut self, first: &str) -> Reading<Vec<u32>> {
        let mut nodes = vec![self.node(first)];
        loop {
            if self.tokens.eat(":")? {
                self.name()?;
            } else if self.tokens.eat(",")? {
                let name = self.name()?;
                nodes.push(self.node(&name));
            } else {
                return Ok(nodes);
            }
        }
    }

    fn node(&mut self, name: &str) -> u32 {
        let known = self.listing.names.len();
        let node = self.listing.node(name);
        let default_state = self.open.iter().rev().find_map(|graph| graph.default_state.as_ref());
        if let Some(state) = default_state.filter(|_| self.listing.names.len() > known) {
            self.listing.set_state(node, &unescaped(state));
        }
        for subgraph in &mut self.open[1..] {
            subgraph.nodes.insert(node);
        }
        node
    }

    /// The attributes that must follow `node`, `edge` or `graph`.
    fn default_attributes(&mut self) -> Reading<Option<Cow<'a, str>>> {
        if self.tokens.sees("[") { self.attributes() } else { Err(self.expected("`[`")) }
    }

    /// Takes any number of `[a=b, c=d]`, and gives the last value of `state`.
    fn attributes(&mut self) -> Reading<Option<Cow<'a, str>>> {
        let mut state = None;
        while self.tokens.eat("[")? {
            while !self.tokens.eat("]")? {
                let key = self.name()?;
                self.expect("=")?;
                let value = self.name()?;
                if key == "state" {
                    state = Some(value);
                }
                if !self.tokens.eat(",")? {
                    self.tokens.eat(";")?;
                }
            }
        }
        Ok(state)
    }

    /// A name, or several that are joined with `+`.
    fn name(&mut self) -> Reading<Cow<'a, str>> {
        let mut name = Cow::Borrowed("");
        loop {
            let Token::Name(part) = self.tokens.peek() else { return Err(self.expected("a name")) };
            name += part.clone();
            self.tokens.take()?;
            if !self.tokens.eat("+")? {
                return Ok(name);
            }
        }
    }

    fn sees_subgraph(&self) -> bool {
        self.tokens.sees("subgraph") || self.tokens.sees("{")
    }

    fn sees_edge(&self) -> bool {
        self.tokens.sees("--") || self.tokens.sees("->")
    }

    fn innermost(&mut self) -> &mut Graph<'a> {
        self.open.last_mut().expect("the whole graph is always open")
    }

    fn expect(&mut self, sign: &'static str) -> Reading<()> {
        if self.tokens.eat(sign)? { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn expected(&self, what: &str) -> String {
        let remedy = match self.tokens.peek() {
            Token::End => "The file ends here, so check that each `{` has its `}`",
            _ => "Write each edge as `0 -- 1;`, and put names in double quotes",
        };
        self.tokens.complain(&format!("DOT needs {what} here. {remedy}"))
    }
}

/// netknit doubles a backslash in a state, so that one at its end cannot swallow the closing quote.
fn unescaped(state: &str) -> String {
    state.replace(r"\\", r"\")
}
