"""Loads each graph format in its real reader: networkx and Graphviz. NETKNIT names the binary."""

import json
import os
import subprocess
import tempfile
import unittest
import xml.etree.ElementTree as xml
from collections import Counter
from pathlib import Path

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


if __name__ == "__main__":
    unittest.main()
