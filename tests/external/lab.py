"""The lab with real programs, in Python and JavaScript. NETKNIT names the binary."""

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
RIGHT = (ROOT / "tests/data/lab/node.py").read_text(encoding="utf-8")
# The right node's first statement, before which a slip can be put.
OPENING = '    me, message = event["me"], event["message"]\n'


class Lab(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = os.environ | {"PATH": f"{Path(os.environ['NETKNIT']).parent}{os.pathsep}{os.environ['PATH']}"}
        self.environment.pop("PYTHONUNBUFFERED", None)

    def shell(self, line: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(line, shell=True, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8")

    def write(self, text: str, name: str = "node.py") -> None:
        (self.folder / name).write_text(text, encoding="utf-8")

    def test_right_programs_pass_every_stage(self) -> None:
        for command in (f"python3 {ROOT}/tests/data/lab/node.py", f"node {ROOT}/tests/data/lab/node.js"):
            ended = self.shell(f"netknit lab all --json -- {command}")
            stages = [(it["stage"], it["passed"], it["fault"]) for it in json.loads(ended.stdout)["stages"]]
            self.assertEqual(stages, [(name, True, None) for name in ("handshake", "repeats", "loss", "overlap")])
            self.assertEqual(ended.returncode, 0)

    def test_a_starter_runs_stalls_and_replaces_nothing(self) -> None:
        for name in ("node.py", "node.js"):
            command = self.shell(f"netknit lab new {name}").stdout.splitlines()[-1]
            ended = self.shell(command)
            self.assertEqual(ended.returncode, 1)
            self.assertIn("step 1 of nodes 0 and 1 is never done", ended.stdout)
            self.write("mine", name)
            self.assertEqual(self.shell(f"netknit lab new {name}").returncode, 2)
            self.assertEqual((self.folder / name).read_text(), "mine")

    def test_dull_mistakes_get_plain_messages(self) -> None:
        for slip, words in [
            ("print('here')", "printed `here`"),
            ("print(json.dumps(event))", "printed the event itself"),
            ("event['message']['nope']", "KeyError: 'nope'"),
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
        missing = self.shell("netknit lab all --json -- pyhton3 node.py")
        self.assertEqual((missing.returncode, missing.stdout), (2, ""))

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
        self.assertRegex(again.stderr, r'→ \{"me": 1, .*\n  \| at 1\n← \{"memory"(.|\n)*DEBUG netknit::lab')

    def test_nothing_that_the_program_starts_outlives_netknit(self) -> None:
        self.write("import os\nopen('pid.tmp', 'w').write(str(os.getpid()))\nos.rename('pid.tmp', 'pid')\nwhile True: pass")
        for ending in (signal.SIGKILL, signal.SIGTERM):
            command = [os.environ["NETKNIT"], "lab", "all", "--", "sh", "-c", "python3 node.py; true"]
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

    def test_the_handout_shows_a_true_report(self) -> None:
        self.write((ROOT / "tests/data/lab/first_answer.py").read_text(encoding="utf-8"))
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
