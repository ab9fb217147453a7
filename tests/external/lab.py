"""The lab with real programs, in Python, JavaScript, Java and Go. NETKNIT names the binary."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/data/lab"
RIGHT = (DATA / "node.py").read_text(encoding="utf-8")
# The right node's first statement, before which a slip can be put.
OPENING = '    me, message = event["me"], event["message"]\n'

JAVA_HANDSHAKE = """
System.out.println("a print does no harm");
String type = get(message, "type"), own = get(event, "state"), theirs = get(message, "state");
Object step = message.get("step"), to = type.equals("introduce") ? message.get("partner") : event.get("from");
Object next = object("type", "offer", "step", step, "state", own);
if (type.equals("offer")) {
    List<Object> edges = get(event, "edges");
    Triple after = delta(theirs, own, edges.remove(to) ? 1 : 0);
    if (after.edge() == 1) edges.add(to);
    reply = object("state", after.b(), "edges", edges, "memory", object("odd", List.of("é\\\\n\\\\"", 0.5, true)));
    next = object("type", "answer", "step", step, "state", after.a());
} else if (type.equals("answer")) {
    reply.put("state", theirs);
    to = "observer";
    next = object("type", "done", "step", step);
}
reply.put("send", List.of(object("to", to, "message", next)));
"""
GO_HANDSHAKE = """
os.Stdout.WriteString("a print does no harm")
switch message.Type {
case "introduce":
    node.send(message.Partner, Message{Type: "offer", Step: message.Step, State: node.State})
    node.setTimer(me, []int{1, 20}, Message{Type: "timer"})
case "offer":
    theirs, own, edge := delta(message.State, node.State, node.hasEdge(from))
    node.State = own
    node.setEdge(from, edge)
    node.send(from, Message{Type: "answer", Step: message.Step, State: theirs})
case "answer":
    node.State = message.State
    node.done(message.Step)
}
"""


class Lab(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = os.environ | {"PATH": f"{Path(os.environ['NETKNIT']).parent}{os.pathsep}{os.environ['PATH']}"}
        self.environment.pop("PYTHONUNBUFFERED", None)

    def shell(self, line: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(line, shell=True, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8")

    def write(self, text: str, name: str = "node.py") -> None:
        (self.folder / name).write_text(text, encoding="utf-8")

    def verdicts(self, line: str) -> tuple[int, dict[str, str]]:
        ended = self.shell(line)
        return ended.returncode, {it["stage"]: it["verdict"] for it in json.loads(ended.stdout)["stages"]}

    def test_right_programs_pass_every_stage(self) -> None:
        four = dict.fromkeys(("handshake", "repeats", "loss", "overlap"), "passed")
        self.assertEqual(self.verdicts(f"netknit lab all --json -- node {DATA}/node.js"), (0, four))
        six = four | {"together": "passed", "restart": "passed"}
        self.assertEqual(self.verdicts(f"netknit lab all,together,restart,loss --json -- python3 {DATA}/node.py"), (0, six))

    def test_nodes_that_were_once_given_a_wrong_mark(self) -> None:
        for name, stage, verdict in [("backoff", "loss", "passed"), ("livelock", "overlap", "failed"), ("queued-answer", "together", "failed")]:
            self.assertEqual(self.verdicts(f"netknit lab {stage} --json -- python3 {DATA}/{name}.py")[1], {stage: verdict})

    def test_a_starter_runs_stalls_and_replaces_nothing(self) -> None:
        for name in ("node.py", "node.js", "Node.java", "node.go"):
            command = self.shell(f"netknit lab new {name}").stdout.splitlines()[-1]
            ended = self.shell(command)
            self.assertEqual(ended.returncode, 1)
            self.assertIn("step 1 of nodes 0 and 1 is never done", ended.stdout)
            self.write("mine", name)
            self.assertEqual(self.shell(f"netknit lab new {name}").returncode, 2)
            self.assertEqual((self.folder / name).read_text(), "mine")

    def test_what_a_starter_prints_is_told_once_beside_its_event(self) -> None:
        for name, statement in [("node.py", 'print("I am", event["me"])'), ("node.js", 'console.log("I am", event.me);')]:
            command = self.shell(f"netknit lab new {name}").stdout.splitlines()[-1]
            self.write(re.sub("(#|//) Your handshake goes here.", statement, (self.folder / name).read_text()), name)
            told = self.shell(command).stdout
            self.assertRegex(told, "from the scheduler\\n +prints +I am 0\\n")
            self.assertEqual(told.count("I am"), 1)

    def test_the_java_and_go_starters_can_be_made_into_a_right_node(self) -> None:
        for name, handshake in [("Node.java", JAVA_HANDSHAKE), ("node.go", GO_HANDSHAKE)]:
            command = self.shell(f"netknit lab new {name}").stdout.splitlines()[-1]
            self.write(re.sub("// Your handshake goes here.*", handshake, (self.folder / name).read_text()), name)
            self.assertIn("handshake: passed", self.shell(command).stdout)

    def test_a_slow_start_is_waited_for_and_a_slow_node_runs_out_of_time(self) -> None:
        self.write("import time; time.sleep(6)\n" + RIGHT)
        self.assertEqual(self.verdicts("netknit lab loss -n 2 --case 0-1 --json -- python3 node.py"), (0, {"loss": "passed"}))
        self.write(RIGHT.replace(OPENING, f"    import time; time.sleep(0.05)\n{OPENING}"))
        late = dict.fromkeys(("loss", "restart"), "out-of-time")
        self.assertEqual(self.verdicts("netknit lab loss,restart --time-limit 1 --json -- python3 node.py"), (3, late))

    def test_an_interruption_keeps_the_stages_that_ended(self) -> None:
        # The first stage fails at once. The process of the second then signals netknit.
        script = "if [ $(cat starts 2>/dev/null | wc -l) = 2 ]; then kill $PPID; sleep 9; fi; echo >> starts; exec python3 node.py"
        self.shell("netknit lab new node.py")
        self.write(script, "start.sh")
        ended = self.shell("netknit lab all --json -- sh start.sh")
        marks = json.loads(ended.stdout)
        self.assertEqual((ended.returncode, marks["interrupted"], [it["stage"] for it in marks["stages"]]), (143, True, ["handshake"]))

    def test_the_page_replaces_only_a_page(self) -> None:
        self.shell("netknit lab new b.js")
        program = (self.folder / "b.js").read_text()
        self.assertEqual(self.shell("netknit lab handshake --html b.js -- node b").returncode, 2)
        self.assertEqual((self.folder / "b.js").read_text(), program)
        for _ in range(2):
            ended = self.shell("netknit lab handshake --html story.html -- node b")
            self.assertEqual((ended.returncode, ended.stderr), (1, ""))

    def test_the_printed_command_fails_for_a_node_that_keeps_old_rules(self) -> None:
        self.write(RIGHT.replace("RULES.clear()", "pass"))
        fault = json.loads(self.shell("netknit lab handshake --json -- python3 node.py").stdout)["stages"][0]["fault"]
        again = self.shell(fault["command"])
        self.assertEqual(again.returncode, 1)
        self.assertIn("forget the old rules", again.stdout)

    def test_dull_mistakes_get_plain_messages(self) -> None:
        for slip, words in [
            ("print('here')", "printed `here`"),
            ("print(json.dumps(event))", "printed the event itself"),
            ("event['message']['nope']", "KeyError: 'nope'"),
            ("{'0': 1}[event['me']]", 'the key 0 comes back as "0"'),
            ("sys.exit(0)", "ended with exit status 0"),
            ("while True: print('again', file=sys.stderr)", "endless loop"),
            ("while True: print('x' * 999, end='')", "a line of over 64 KiB"),
            ("while True: print()", "a line of over 64 KiB"),
            ("RULES['', '', len(RULES)] = '', '', 0; event['state'] = 'AB'[len(RULES) % 2]", "global variable"),
        ]:
            with self.subTest(slip):
                self.write(RIGHT.replace(OPENING, f"    {slip}\n{OPENING}"))
                ended = self.shell("netknit lab handshake -- python3 node.py")
                self.assertEqual((ended.returncode, ended.stderr), (1, ""))
                self.assertIn(words, ended.stdout)
        self.write(RIGHT.replace(", flush=True", ""))
        self.assertEqual(self.shell("netknit lab all -- python3 node.py").stdout.count("flush it"), 4)
        for command in ("pyhton3 node.py", "python3 ndoe.py"):
            missing = self.shell(f"netknit lab all --json -- {command}")
            self.assertEqual((missing.returncode, missing.stdout), (2, ""))
        self.assertIn("`--` before your node's command", self.shell("netknit lab all python3 node.py").stderr)

    def test_line_ends_a_mark_and_foreign_letters_make_no_difference(self) -> None:
        self.write("start α\n(α, α, 0) -> (β, γ, 1)", "greek.net")
        self.write(RIGHT.replace("print(json.dumps(reply),", r"print('\ufeff' + json.dumps(reply, ensure_ascii=False), end='\r\n\r\n',"))
        self.assertEqual(self.shell("netknit lab handshake --protocol greek.net -n 2 -- python3 node.py").returncode, 0)

    def test_a_report_is_the_same_each_time_and_its_command_plays_it_again(self) -> None:
        slip = RIGHT.replace('if step not in memory["taken"]:', "if True:")
        self.write(slip.replace(OPENING, f"    print('at', event['me'], file=sys.stderr)\n{OPENING}"))
        first, second = (self.shell("netknit lab repeats --json --html story.html -- python3 node.py") for _ in range(2))
        self.assertEqual(first.stdout, second.stdout)
        self.assertTrue((self.folder / "story.html").exists())
        fault = json.loads(first.stdout)["stages"][0]["fault"]
        again = self.shell(f"RUST_LOG=debug {fault['command']}")
        self.assertEqual(again.returncode, 1)
        self.assertIn(fault["story"][-1], again.stdout)
        self.assertRegex(again.stderr, r'→ \{"me": 1, .*\n  \| at 1\n← \{"disk"(.|\n)*DEBUG netknit::lab')

    def test_nothing_that_the_program_starts_outlives_netknit(self) -> None:
        self.write("import os\nopen('pid.tmp', 'w').write(str(os.getpid()))\nos.rename('pid.tmp', 'pid')\nwhile True: pass")
        for ending in (signal.SIGKILL, signal.SIGTERM):
            command = [os.environ["NETKNIT"], "lab", "all", "--", "sh", "-c", "timeout 60 python3 node.py; true"]
            with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as netknit:
                while not (self.folder / "pid").exists() and netknit.poll() is None:
                    time.sleep(0.02)
                netknit.send_signal(ending)
            pid = (self.folder / "pid").read_text()
            (self.folder / "pid").unlink()
            deadline = time.monotonic() + 10
            while self.shell(f"ps -o stat= -p {pid}").stdout.startswith(("R", "S")):
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.05)

    def test_a_child_that_escapes_with_the_pipe_does_not_hold_up_the_lab(self) -> None:
        self.write("env -i setsid sleep 30 &\nread rules; echo {}; read event", "start.sh")
        self.assertEqual(self.verdicts("timeout -s KILL 20 netknit lab loss --time-limit 1 --json -- sh start.sh")[0], 3)

    def test_the_handout_shows_a_true_report(self) -> None:
        self.write((DATA / "first_answer.py").read_text(encoding="utf-8"))
        report = self.shell("netknit lab repeats -- python3 node.py").stdout.strip()
        self.assertIn(f"```text\n{report}\n```", (ROOT / "docs/lab.md").read_text(encoding="utf-8"))

    def test_the_handout_marks_a_folder(self) -> None:
        handout = (ROOT / "docs/lab.md").read_text(encoding="utf-8")
        script = next(block for block in re.findall(r"(?s)```sh\n(.*?)```", handout) if "marks.csv" in block)
        (self.folder / "handed-in").mkdir()
        self.write(RIGHT.replace("and not memory[\"jobs\"]", ""), "handed-in/=ann, lee.py")
        self.write("(", "handed-in/bo.py")
        self.shell(script)
        self.assertEqual(
            (self.folder / "marks.csv").read_text().splitlines(),
            ["file,handshake,repeats,loss,overlap", '"handed-in/=ann, lee.py",1,1,1,0', '"handed-in/bo.py",0,0,0,0'],
        )


if __name__ == "__main__":
    unittest.main()
