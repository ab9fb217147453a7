//! The formats that netknit does not read, each with a line of Python that converts it.

use super::Listing;
use crate::input::remedy::Remedy;

/// A format, and a Python expression that reads the file `f`, as a graph of networkx.
pub(super) struct Foreign {
    name: &'static str,
    /// The modules that it needs beside networkx.
    imports: &'static str,
    graph: &'static str,
}

const GML: Foreign =
    Foreign { name: "GML", imports: "igraph, ", graph: "igraph.load(f, 'gml').to_networkx()" };
const PAJEK: Foreign =
    Foreign { name: "a Pajek file", imports: "igraph, ", graph: "igraph.load(f, 'pajek').to_networkx()" };
const LGL: Foreign =
    Foreign { name: "LGL", imports: "igraph, ", graph: "igraph.load(f, 'lgl').to_networkx()" };
const UCINET: Foreign =
    Foreign { name: "a UCINET file", imports: "igraph, ", graph: "igraph.load(f, 'dl').to_networkx()" };
const MATRIX_MARKET: Foreign =
    Foreign { name: "a Matrix Market file", imports: "scipy, ", graph: "nx.Graph(scipy.io.mmread(f))" };
const DIMACS: Foreign = Foreign {
    name: "a DIMACS file",
    imports: "",
    graph: "nx.compose(nx.empty_graph(range(1, 1 + next(int(l.split()[2]) for l in open(f) if l[0] == 'p'))), \
            nx.parse_edgelist([l[1:] for l in open(f) if l[0] in 'ae'], nodetype=int, data=False))",
};
const TWO_MODE: Foreign = Foreign {
    name: "a two-mode file, whose two columns are different sets of nodes",
    imports: "",
    graph: "nx.Graph([('u' + c[0], 'v' + c[1]) for c in map(str.split, open(f)) if c and c[0][0] != '%'])",
};
pub(super) const GEXF: Foreign = Foreign { name: "GEXF", imports: "", graph: "nx.read_gexf(f)" };
pub(super) const ADJACENCY_LIST: Foreign = Foreign {
    name: "an adjacency list, in which each line is a node with its neighbours",
    imports: "re, ",
    graph: "nx.parse_adjlist([re.sub('[,;:|]', ' ', l) for l in open(f) if l.strip()])",
};
pub(super) const MATRIX: Foreign = Foreign {
    name: "an adjacency matrix",
    imports: "numpy, re, ",
    graph: "nx.Graph(numpy.array([re.split('[,;| \\t]+', l.strip()) for l in open(f) if l.strip()], float))",
};
pub(super) const TITLED_MATRIX: Foreign = Foreign {
    name: "an adjacency matrix",
    imports: "pandas, ",
    graph: "nx.Graph(pandas.read_csv(f, sep=None, engine='python').pipe(lambda t: t.values[:, -len(t):].astype(float)))",
};

impl Foreign {
    /// The format of a text that shows it in its first lines.
    pub fn of(file: &str, text: &str) -> Option<Self> {
        /// Only so much of a file is looked at, in lines and in characters of a line.
        const HEAD: usize = 200;
        let shortened = |line: &str| line.trim().chars().take(HEAD).collect::<String>().to_lowercase();
        let head: Vec<String> =
            text.lines().map(shortened).filter(|line| !line.is_empty()).take(HEAD).collect();
        let lines: Vec<Vec<&str>> = head.iter().map(|line| line.split_whitespace().collect()).collect();
        let words: Vec<&str> =
            lines.iter().filter(|line| !line[0].starts_with(['#', '%'])).flatten().copied().collect();

        let is_count = |word: &str| word.parse::<u64>().is_ok();
        let is_problem = |line: &[&str]| matches!(line, ["p", _, n, m] if is_count(n) && is_count(m));
        let opens_graph = |two: &[&str]| two[0].starts_with("graph") && two.concat().starts_with("graph[");
        match lines.first()?[..] {
            ["%%matrixmarket" | "%matrixmarket", ..] => Some(MATRIX_MARKET),
            ["%", "bip", ..] | ["%bip", ..] => Some(TWO_MODE),
            ["dl" | "dl,", ..] if words.contains(&"data:") => Some(UCINET),
            _ if words.windows(2).any(opens_graph) => Some(GML),
            _ if lines.iter().any(|line| line[0] == "*vertices") => Some(PAJEK),
            _ if lines.iter().find(|line| line[0] != "c").is_some_and(|line| is_problem(line)) => {
                Some(DIMACS)
            }
            ["#", _] if file.ends_with(".lgl") || is_lgl(&lines) => Some(LGL),
            _ => None,
        }
    }

    pub fn refusal(&self, listing: &Listing) -> String {
        let Self { name, imports, graph } = self;
        // Other attributes are left behind, as one that is missing becomes a NaN, which JSON does not have.
        let python = format!(
            "import json, sys, {imports}networkx as nx; f = sys.argv[1]; g = {graph}; \
             nodes = [dict(id=v, state=s if isinstance(s, str) else '') for v, s in g.nodes(data='state')]; \
             json.dump(dict(nodes=nodes, edges=[dict(source=u, target=v) for u, v in g.edges()]), open(f + '.json', 'x'), default=str)"
        );
        let advice = listing.front_end.advice(Remedy::ConvertGraph { file: listing.file.clone(), python });
        format!("this looks like {name}. netknit reads edge lists, DOT, GraphML and node-link JSON. {advice}")
    }
}

/// LGL has `# node`, and then a line for each of its neighbours, which may go on with a weight.
fn is_lgl(lines: &[Vec<&str>]) -> bool {
    let (headings, others): (Vec<_>, Vec<_>) = lines.iter().partition(|line| line[0] == "#");
    let is_a_neighbour = |heading: &&Vec<&str>| others.iter().any(|line| heading.get(1) == line.first());
    let has_no_pair = others.iter().all(|line| line.len() == 1 && !line[0].contains([',', ';', '|']));
    let is_weighted = |line: &&Vec<&str>| matches!(line[..], [_, weight] if weight.parse::<f64>().is_ok());
    headings.iter().all(|heading| heading.len() == 2)
        && !others.is_empty()
        && (has_no_pair || (others.iter().all(is_weighted) && headings.iter().any(is_a_neighbour)))
}
