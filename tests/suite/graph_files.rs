//! A graph file is read rightly, or refused. `tests/external/readers.py` holds the readers to other tools.

use netknit::Topology;
use serde_json::json;

use crate::graphs::edges;
use crate::support::{Folder, repository, utf16};

#[test]
fn one_graph_is_read_however_people_save_it() {
    for text in [
        "0 1\n1 2\n1 3",
        "# a comment\n0,1\n\n1,0\n1,2 # another\n3,1\n",
        "source,target\n0,1\n1,2\n1,3\nsource,target\n",
        "sep=;\nWeight;From;To\n0,5;0;1\n2;1;2\n1;1;3\n",
        ",u,v\n0,0,1\n1,1,2\n2,1,3\n",
        "left right\n0 1\n1 2\n1 3",
        "0\t1\t0.5\n1\t2\t2\n1\t3\t1\n",
        "0 1 {}\n1 2 {'weight': 3, 'colour': 'red'}\n1 3 {}\n",
        "% counted from one\n1 2\n2 3\n2 4\n",
        "\"Ann Lee\",\"Bo, Jr\"\n\"Bo, Jr\",Cy\nDi,\"Bo, Jr\"\n",
        "a b\nb c\nb d\n",
        "u v\nv w\nv x\n",
        "0.0,1.0\n1.0,2.0\n1.000000e+00,3.000000e+00\n",
        "(0, 1)\n(1, 2)\n(1, 3)\n",
        "10 20\n20 30\n20 40\n",
        "0\t1\n1 2\n1  \t3\n",
        "0 1\n1 1\n1 2\n1 3 0.5\n",
        "A small tree\n0 1\n1 2\n1 3\n",
        "tree\n0 1\n1 2\n1 3\n",
        "Trees of 2024,,\n\nFrom ID,To ID,Kind\n0,1,#f00\n1,2,a; b\n1,3,\n",
        "# time, source, target, weight\n5,0,1,0\n6,1,2,1\n7,1,3,1\n",
        "a,b,weight\n0,1,2\n1,2,3\n1,3,4\n",
        "\"\",\"V1\",\"V2\"\n\"1\",0,1\n\"2\",1,2\n\"3\",1,3\n",
        "gene1\tgene2\nTP53, human\tMDM2\nMDM2\tATM\nMDM2\tCHEK2\n",
        "node1 node2\nnode2 node3\nnode2 node4\n",
        "l l'\nl' l''\nl' w\n",
        "\"C#\",\"#go\"\n\"#go\",c\n\"#go\",d\n",
        "0 1 1\n1 2 2\n1 3 3\n",
        "3 # alone at first\n0 1\n1 2\n1 3\n",
        "/* a */ STRICT Graph \"g\" + \"h\" { rankdir = LR; 0:p:n -- 1 -- {2; subgraph s {3}} [state=x] }",
        "graph { \"a\\\nb\" -- <c>; c -- d, -1.5; \"a\" + \"b\" # again\n }",
        "graph { 1 -- 01 -- 1.0; 01 -- 001 }",
        "graph { a -- b; subgraph s { c } subgraph s { d } b -- subgraph s {} }",
        r#"{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "d"}], "links":
           [{"source": 0, "target": 1}, {"source": 1, "target": 2}, {"source": 1, "target": 3}]}"#,
        r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}], "links":
           [{"source": 0, "target": 1}, {"source": 1, "target": 2}, {"source": 1, "target": 3}]}"#,
        r#"{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}], "links":
           [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}, {"source": "b", "target": "d"}]}"#,
        r#"{"nodes": [{}, {}, {}, {}], "links": [{"source": {"index": 0}, "target": {"index": 1}},
           {"source": 1, "target": 2}, {"source": 1, "target": 3}]}"#,
        "strict digraph \"g\" {\n node [shape=box]; \"0\" -> 1 -> 2 [weight=2]; subgraph { 3 -> 1 } }",
        r#"{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}, {"id": "x"}, {"id": 9}], "links":
           [{"source": [0, 0], "target": [0, 1]}, {"source": "x", "target": [0, 1]}, {"source": 9, "target": [0, 1]}]}"#,
    ] {
        let graph = Topology::parse("file", text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        let printed = Topology::parse("again", &graph.to_string()).unwrap();
        assert_eq!([graph, printed].map(|it| edges(it, 4, 0)), [[(0, 1), (1, 2), (1, 3)]; 2], "{text}");
    }

    let folder = Folder::new();
    folder.write("g.txt", utf16("\u{feff}source\ttarget\r\n1\t2\r\n2\t3\r\n", u16::to_le_bytes));
    let printed = folder.exits(0, "run epidemic --interaction-graph g.txt --json");
    assert!(printed.json()["n"] == 3 && printed.err.contains("from 1 to 3"), "{printed:?}");
}

#[test]
fn what_could_be_misread_is_refused() {
    let folder = Folder::new();
    let nested = |open: &str, close: &str| format!("{}{}", open.repeat(50_000), close.repeat(50_000));
    let many: String = (0..8_000).map(|node| format!("{node} ")).collect();
    for (text, words) in [
        ("0 1\n1 9\n", "there is a node 9"),
        ("a b\nc d\ne f\n", "has 6 nodes"),
        ("0 1 2 3\n1 2\n", "a node with its neighbours"),
        ("0 1\n1 2 3\n", "a node with its neighbours"),
        ("0,1,1\n1,2,0\n", "weight of 0"),
        ("0,1\n#N/A,2\n", "`#N/A` stands where a node should be"),
        ("0-1\n1-2\n", "could be an edge"),
        ("```\na b\n```\n", "line 1"),
        ("// a graph\n{\"edges\": []}", "line 2"),
        ("a-b\nb-c\n", "could be an edge"),
        ("0,1\n1,2\n2;3\n", "line 3: `2;3` could be an edge"),
        ("0 1\n1 2\n2,3 4\n", "line 3: `2,3` may not be one whole name"),
        ("0 1 0,5\n1 2 0,5\n", "line 1: `0 1 0` may not be one whole name"),
        ("(0,0) (1,0)\n", "line 1"),
        ("a C#\nb c\n", "line 1: `#` could be a comment"),
        ("a #rust\nb c\n", "line 1: `#rust` could be a comment"),
        ("x,y,z\n7,0,1\n8,1,2\n", "do not show which two columns are the ends"),
        ("\"from\" \"to\"\n\"1\" 0 1\n", "line 2: this line has 3 cells, and there are titles for 2"),
        ("source,target\n0,1\n1,2\nTotal,2\n", "line 4: `Total,2` is words"),
        ("4 3\n0 1\n1 2\n2 3\n", "line 1 may give the graph's size"),
        ("4\n0 1\n1 2\n2 3\n", "line 1 may give the graph's size"),
        ("4 3\n2\n1 3\n2 4\n3\n", "line 1 may give the graph's size"),
        ("20 1 2\n40 2 3\n60 3 4\n", "looks like a time"),
        ("0 1 3\n1 0 2\n2 1 3\n3 0 2\n", "an adjacency list"),
        ("0: 1\n1: 2\n", "an adjacency list"),
        ("0 1 1\n1 0 1\n1 1 0\n", "an adjacency matrix"),
        ("graph { 2a -- b }", "`2a` is no name in DOT"),
        ("graph { a -- \"b }", "column 14: what begins here is never closed"),
        ("graph { a }\ngraph { b }", "line 2, column 1: more follows"),
        (&format!("graph {{ {{{many}}} -- {{{many}}} }}"), "past the limit"),
        (r#"{"nodes": [{"key": "a"}], "links": [{"source": "a", "target": "b"}]}"#, "its own `id`"),
        ("graph { 0 -- }", "line 1, column"),
        ("{\"nodes\": []}", "no list `edges`"),
        (r#"{"graph": {"n": 9}, "edges": []}"#, "a graph on 9 nodes"),
        ("<svg/>", "a drawing"),
        ("<graphml><graph><node/></graph></graphml>", "no `id`"),
        (&nested("<a>", "</a>"), "nested deeper"),
        (&format!("graph {{ {} }}", nested("subgraph {", "}")), "nested deeper"),
        (&format!("{{\"graph\": {}}}", nested("[", "]")), "not node-link JSON"),
    ] {
        folder.write("g", text);
        folder.refuses("run epidemic -n 5 --start-graph g", words);
    }
}

#[test]
fn each_sample_file_has_its_nodes_and_edges_or_may_be_refused() {
    let samples = repository().join("tests/data/graphs");
    let expected = std::fs::read_to_string(samples.join("expected.csv")).unwrap();
    for line in expected.lines().skip(1) {
        let [file, nodes, edges, must_be, _] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let folder = Folder::new();
        folder.write(file, std::fs::read(samples.join(file)).unwrap());
        let printed =
            folder.netknit(&format!("run 2-slot --start F --start-graph {file} --max-steps 0 --json"));
        if printed.code == 2 && must_be == "read or refused" {
            continue;
        }
        let start = printed.json();
        assert_eq!([start["n"].to_string(), start["edges"].to_string()], [nodes, edges], "{file}");
        let first_line = printed.err.lines().next().unwrap();
        assert!(first_line.starts_with(&format!("read {file} as ")), "{first_line}");
        assert!(
            first_line.trim_end_matches('s').ends_with(&format!(": {nodes} nodes, {edges} edge")),
            "{first_line}"
        );
    }
}

#[test]
fn what_is_left_out_is_mentioned() {
    let folder = Folder::new();
    for (text, words) in [
        ("0 1\n1 1\n", "the loop at node `1` is dropped"),
        ("0 1 5\n0 2 7\n", "Ignored: column 3"),
        ("kind,source,target\nx,0,1\n", "in columns 2 and 3. Ignored: the column `kind`"),
        ("0 1 {'weight': 2}\n", "Ignored: what stands in braces"),
        ("Friends\nAnn,Bo\n", "such as line 1, is read as a node"),
        ("0 1\n1 7\n", "names 3 of the nodes from 0 to 7"),
    ] {
        folder.write("g", text);
        let printed = folder.netknit("run epidemic --interaction-graph g --max-steps 0");
        assert!(printed.err.contains(words), "{printed:?}");
    }
}

#[test]
fn only_a_nodes_own_state_is_taken() {
    let folder = Folder::new();
    let graphml = |keys: &str, data: &str| {
        format!(
            r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">{keys}<graph>
               <node id="0">{data}</node><node y:id="x" id="1"/><node id="2"/><y:node id="3"/></graph></graphml>"#
        )
    };
    let key = |tag: &str, id: &str, of: &str| {
        format!(r#"<{tag} id="{id}" for="{of}" attr.name="state"><default>c</default></{tag}>"#)
    };
    for (text, states) in [
        (graphml(&key("key", "g", "graph"), ""), json!({"a": 3})),
        (graphml(&key("y:key", "s", "node"), r#"<data key="s">b</data>"#), json!({"a": 3})),
        (graphml(&key("key", "s", "node"), r#"<y:data key="s">b</y:data>"#), json!({"c": 3})),
        (
            graphml(&(key("key", "g", "graph") + &key("key", "s", "all")), r#"<data key="s">b</data>"#),
            json!({"b": 1, "c": 2}),
        ),
        (
            "graph { 0; node [state=b]; 0 -- 1; { node [state=c]; 2 } 3; 4 [state=\"\"] }".into(),
            json!({"a": 2, "b": 2, "c": 1}),
        ),
        (
            "graph { state=b; edge [state=b]; 0 -- 1 [state=b]; 1, 2 [state=c] }".into(),
            json!({"a": 1, "c": 2}),
        ),
    ] {
        folder.write("g", &text);
        folder.write("p.net", "start a\n(a, a) -> (b, c)");
        assert_eq!(
            folder.netknit("run p.net --start-graph g --max-steps 0 --json").json()["states"],
            states,
            "{text}"
        );
    }
}

#[test]
fn a_state_among_graphologys_attributes_is_taken() {
    let file = repository().join("tests/data/graphs/attributes-state.json");
    let graph = Topology::from_file(file).unwrap().to_string();
    assert!(
        graph.contains(r#"{"id":2,"state":"a"}"#) && graph.contains(r#"{"source":2,"target":1}"#),
        "{graph}"
    );
}

#[test]
fn a_quote_that_swallows_later_lines_is_refused_and_a_stray_one_is_not() {
    let unclosed =
        Topology::parse("file", "source,target,note\na,b,\"open\nb,c,x\nc,d,y\n").unwrap_err().to_string();
    assert!(unclosed.contains("line 2: the quote that opens"), "{unclosed}");
    let stray =
        Topology::parse("file", "source,target,note\na,b,5\" wide\nb,c,he said \"no\nb,d,x\n").unwrap();
    assert_eq!(edges(stray, 4, 0), [(0, 1), (1, 2), (1, 3)]);
}

#[test]
fn a_warning_names_only_a_few_columns() {
    let (titles, cells) = (",extra".repeat(200_000), ",1".repeat(200_000));
    let graph = Topology::parse("file", &format!("source,target{titles}\n0,1{cells}\n")).unwrap();
    assert!(graph.warnings()[0].ends_with("and 199994 more") && graph.warnings()[0].len() < 300);
}
