"""A node for the stage `handshake` alone. docs/lab.md shows how it fails the next."""

import json
import sys

for line in sys.stdin:
    event, reply = json.loads(line), {}
    message = event.get("message")
    if "rules" in event:
        rules = {tuple(rule[:3]): rule[3:] for rule in event["rules"]}
    elif message["type"] == "introduce":
        offer = {"type": "offer", "step": message["step"], "state": event["state"]}
        reply = {"send": [{"to": message["partner"], "message": offer}]}
    elif message["type"] == "offer":
        u = event["from"]
        before = (message["state"], event["state"], int(u in event["edges"]))
        theirs, mine, edge = rules.get(before, before)
        answer = {"type": "answer", "step": message["step"], "state": theirs}
        edges = [node for node in event["edges"] if node != u] + [u] * edge
        reply = {"state": mine, "edges": edges, "send": [{"to": u, "message": answer}]}
    else:
        done = {"type": "done", "step": message["step"]}
        reply = {"state": message["state"], "send": [{"to": "observer", "message": done}]}
    print(json.dumps(reply), flush=True)
