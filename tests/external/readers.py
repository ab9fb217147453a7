"""Holds netknit's graph files, written and read, to networkx, igraph and Graphviz. NETKNIT names the binary."""

import json
import os
import random
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as xml
from collections import Counter
from pathlib import Path

import igraph  # type: ignore[import-untyped]
import networkx  # type: ignore[import-untyped]

STATES = ["q2'", "l''", "w-", 'a"b', "<b>&amp", "&lt", "x\\", "\\N", "α]]>", "node", "L_{1,2}"]


def output_of(*command: str, folder: Path) -> str:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout


class Readers(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        # A chain in which each new node takes the next awkward state.
        rules = [f"(t{i}, f, 0) -> ({state}, t{i + 1}, 1)" for i, state in enumerate(STATES)]
        name = 'a "b" <c> & d\\.net'
        (self.folder / name).write_text("\n".join(["start f", "leader t0", *rules]), encoding="utf-8")
        files = [f"--graph=g.{extension}" for extension in ("edges", "dot", "graphml", "json")]
        printed = output_of(os.environ["NETKNIT"], "run", name, "-n14", "--seed=1", "--json", *files, folder=self.folder)
        self.states = Counter[str](json.loads(printed)["states"])
        self.edges = {frozenset(edge) for edge in networkx.read_edgelist(self.folder / "g.edges", nodetype=int).edges}
        self.assertEqual(len(self.edges), len(STATES))
        self.assertLessEqual(set(STATES), set(self.states))

    def test_networkx_reads_graphml_and_node_link(self) -> None:
        data = json.loads((self.folder / "g.json").read_text(encoding="utf-8"))
        graphs = [networkx.node_link_graph(data, edges=key) for key in ("edges", "links")]
        for graph in [*graphs, networkx.read_graphml(self.folder / "g.graphml", node_type=int)]:
            self.assertFalse(graph.is_directed())
            self.assertEqual({frozenset(edge) for edge in graph.edges}, self.edges)
            self.assertEqual(Counter(state for _, state in graph.nodes(data="state")), self.states)

    def test_netknit_starts_from_what_networkx_writes(self) -> None:
        graph = networkx.read_graphml(self.folder / "g.graphml")
        networkx.set_edge_attributes(graph, 0.5, "weight")
        graph = networkx.relabel_nodes(graph, lambda node: f"n{node}")
        networkx.write_graphml(graph, self.folder / "nx.graphml")
        networkx.write_edgelist(graph, self.folder / "nx.edges")
        networkx.write_weighted_edgelist(graph, self.folder / "nx.csv", delimiter=",")
        (self.folder / "nx.json").write_text(json.dumps(networkx.node_link_data(graph)), encoding="utf-8")
        protocol = next(self.folder.glob("*.net")).name
        for file in ("nx.graphml", "nx.json", "g.dot", "nx.edges", "nx.csv"):
            command = [os.environ["NETKNIT"], "run", protocol, "-n14", "--start-graph", file, "--max-steps=0", "--json"]
            start = json.loads(subprocess.run(command, cwd=self.folder, check=False, capture_output=True).stdout)
            self.assertEqual(start["edges"], len(self.edges), file)
            if not file.endswith((".edges", ".csv")):
                self.assertEqual(Counter[str](start["states"]), self.states, file)

    def test_graphviz_draws_every_state_as_it_is_named(self) -> None:
        drawing = xml.fromstring(output_of("neato", "-Tsvg", "g.dot", folder=self.folder))
        self.assertEqual(Counter(text.text for text in drawing.iterfind(".//{*}text")), self.states)
        titles = [group.findtext("{*}title", "") for group in drawing.iterfind(".//{*}g[@class='edge']")]
        self.assertEqual({frozenset(map(int, title.split("--"))) for title in titles}, self.edges)


def start_from(file: Path) -> subprocess.CompletedProcess[str]:
    command = [os.environ["NETKNIT"], "run", "epidemic", "--start=a", "--start-graph", file.name, "--max-steps=0", "--json"]
    return subprocess.run(command, cwd=file.parent, check=False, capture_output=True, encoding="utf-8")


def size_of(file: Path) -> tuple[int, int]:
    """The nodes and the edges that netknit reads."""
    ended = start_from(file)
    if not ended.stdout:
        raise AssertionError(f"{ended.stderr}\n{file.read_text(encoding='utf-8')}")
    start = json.loads(ended.stdout)
    return start["n"], start["edges"]


class ForeignFormats(unittest.TestCase):
    def test_each_is_refused_by_name_with_a_line_that_converts_it(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        club = networkx.Graph(networkx.karate_club_graph().edges)
        edges = [(u + 1, v + 1) for u, v in club.edges]
        listed = "".join(f"{u} {v}\n" for u, v in edges)
        matrix = networkx.to_pandas_adjacency(club, dtype=int)
        named = igraph.Graph.TupleList([(f"n{u}", f"n{v}") for u, v in edges])
        named.write_lgl(str(folder / "lgl"), weights=None)
        named.write_gml(str(folder / "gml"))
        files = [
            ("GML", (folder / "gml").read_text()),
            ("GML", "\n".join(networkx.generate_gml(club))),
            ("Pajek", "\n".join(networkx.generate_pajek(club)) + "\n"),
            ("Pajek", f"*Vertices 34\n*Edges\n{listed}"),
            ("GEXF", "\n".join(networkx.generate_gexf(club))),
            ("LGL", (folder / "lgl").read_text()),
            ("UCINET", f"dl n=34\nformat=edgelist1\ndata:\n{listed}"),
            ("Matrix Market", "%%MatrixMarket matrix coordinate pattern general\n34 34 78\n" + listed),
            ("DIMACS", "c a club\np edge 34 78\n" + "".join(f"e {u} {v}\n" for u, v in edges)),
            ("adjacency list", "\n".join(networkx.generate_adjlist(club))),
            ("adjacency list", "".join(f"{u}: {', '.join(map(str, club[u]))}\n" for u in club)),
            ("adjacency matrix", matrix.to_csv()),
            ("adjacency matrix", matrix.add_prefix("n").to_csv(index=False, sep=";")),
            ("adjacency matrix", matrix.to_csv(index=False, header=False, sep=" ")),
            ("two-mode", "% bip unweighted\n" + "".join(f"{i % 17} {(i + i // 17) % 17}\n" for i in range(78))),
        ]
        # The line names python3, which must be the one that has the libraries.
        environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        for number, (name, text) in enumerate(files):
            with self.subTest(name, number=number):
                file = folder / f"my graph {number}.txt"
                file.write_text(text, encoding="utf-8")
                refusal, line, *_ = start_from(file).stderr.splitlines()
                self.assertIn(name, refusal)
                subprocess.run(line, shell=True, cwd=folder, env=environment, check=True)
                self.assertEqual(size_of(folder / f"{file.name}.json"), (34, 78))


class RandomDot:
    """Writes graphs that use every rule of DOT's grammar."""

    NAMES = ["a", '"a"', "B", "_x1", "α", "1", "01", "1.0", "-1", ".5", '"x y"', '"x" + " y"', '"x \\\ny"', '"q\\"{"']
    NAMES += ['"node"', "nodes", "<<b>h</b>>", '"a -- b"', '"//"', '"\\\\"', "subgraphs"]
    GAPS = [" ", "\n", " /* a -- z */ ", " // z\n", "\n# z\n"]

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def graph(self) -> str:
        return self.pick(["strict graph", "STRICT Graph G", '/**/strict\ngraph "g"']) + " { u -- v " + self.block(0) + " }"

    def block(self, depth: int) -> str:
        statements = (self.statement(depth) + self.pick([";", ""]) + self.pick(self.GAPS) for _ in range(self.random.randrange(6)))
        return "{" + "".join(statements) + "}"

    def statement(self, depth: int) -> str:
        attributes = self.pick(["", "[]", '[label="a -- z]", w=1; h=<<i>z</i>>][c=z]'])
        if self.random.random() < 0.2:
            return self.pick(["z = z", "NODE [z=z]", "Edge [z=z]", "graph [z=z]"])
        return self.pick([" -- ", "--"]).join(self.end(depth) for _ in range(self.random.randint(1, 3))) + attributes

    def end(self, depth: int) -> str:
        if depth < 3 and self.random.random() < 0.25:
            return self.pick(["", "subgraph ", f"SubGraph s{self.random.randrange(4)} "]) + self.block(depth + 1)
        return ", ".join(self.pick(self.NAMES) + self.pick(["", "", ":p", ":p:n"]) for _ in range(self.pick([1, 1, 2])))


class Dot(unittest.TestCase):
    def test_nodes_and_edges_are_those_that_graphviz_counts(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for seed in range(200):
            (folder / "g.gv").write_text(RandomDot(seed).graph(), encoding="utf-8")
            # netknit drops loops, and takes two nodes that are joined twice as joined once.
            simple = 'BEG_G { graph_t g = graph("g", "SU"); } N { node(g, name); } '
            simple += 'E [head != tail] { edge(node(g, tail.name), node(g, head.name), ""); } END_G { write(g); }'
            (folder / "simple.gv").write_text(output_of("gvpr", simple, "g.gv", folder=folder), encoding="utf-8")
            nodes, edges, *_ = output_of("gc", "-n", "-e", "simple.gv", folder=folder).split()
            self.assertEqual(size_of(folder / "g.gv"), (int(nodes), int(edges)), f"seed {seed}")


if __name__ == "__main__":
    unittest.main()
