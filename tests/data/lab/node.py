"""A node for netknit's lab. Check it with:  netknit lab handshake -- python3 node.py

One process plays every node. So keep nothing in a global variable: what a node must
remember goes in "memory". To debug, use print(..., file=sys.stderr).
"""

import json
import sys
from typing import Any

RULES: dict[tuple[str, str, int], tuple[str, str, int]] = {}


def delta(a: str, b: str, edge: int) -> tuple[str, str, int]:
    """u's new state, v's new state and the new edge. u is the node that was introduced."""
    return RULES.get((a, b, edge), (a, b, edge))


def handle(event: dict[str, Any]) -> dict[str, Any]:
    """The reply to one event. This node is right for all six stages."""
    # The lower node of a step leads it, and the higher applies δ. So nobody waits in a circle.
    me, message = event["me"], event["message"]
    # The benchmark also gives this node to a release that has no disk.
    store = "disk" if "disk" in event else "memory"
    memory = event[store] or {"asked": {}, "jobs": [], "taken": [], "answers": {}}
    reply: dict[str, Any] = {store: memory, "send": []}
    kind, step, state = message["type"], message.get("step"), event["state"]
    was_leading = memory["jobs"][:1]

    def send(to: Any, **fields: Any) -> None:
        reply["send"].append({"to": to, "message": fields})

    def insist(to: int, **fields: Any) -> None:
        send(to, **fields)
        reply["send"].append({"to": me, "after": 3, "message": {"type": "timer", "step": fields["step"], "to": to}})

    if kind == "introduce" and me < message["partner"]:
        memory["jobs"].append([step, message["partner"], True])
    elif kind == "introduce":
        memory["asked"][str(step)] = message["partner"]
        insist(message["partner"], type="lead", step=step)
    elif kind == "lead":
        if step not in memory["taken"]:
            memory["taken"].append(step)
            memory["jobs"].append([step, event["from"], False])
        send(event["from"], type="leading", step=step)
    elif kind == "leading":
        memory["asked"].pop(str(step), None)
    elif kind == "offer":
        leader = event["from"]
        last = memory["answers"].get(str(leader), [0, None])
        if message["count"] > last[0] and not memory["jobs"]:
            edge = int(leader in event["edges"])
            if message["first"]:
                theirs, reply["state"], edge = delta(message["state"], state, edge)
            else:
                reply["state"], theirs, edge = delta(state, message["state"], edge)
            reply["edges"] = [other for other in event["edges"] if other != leader] + [leader] * edge
            last = memory["answers"][str(leader)] = [message["count"], theirs]
        if message["count"] == last[0]:
            send(leader, type="answer", step=step, state=last[1])
    elif kind == "answer" and was_leading and was_leading[0][0] == step:
        state = reply["state"] = message["state"]
        memory["jobs"].pop(0)
        send("observer", type="done", step=step)
    elif kind == "timer" and str(step) in memory["asked"]:
        insist(message["to"], type="lead", step=step)
    elif kind == "restart":
        for asked, leader in memory["asked"].items():
            insist(leader, type="lead", step=int(asked))

    if memory["jobs"]:
        job, partner, first = memory["jobs"][0]
        is_new = memory["jobs"][:1] != was_leading
        memory["count"] = memory.get("count", 0) + is_new
        if is_new or kind == "restart" or (kind == "timer" and step == job):
            insist(partner, type="offer", step=job, count=memory["count"], state=state, first=first)
    return reply


def main() -> None:
    for line in sys.stdin:
        event = json.loads(line)
        reply = {}
        if "rules" in event:
            RULES.clear()
            RULES.update({(a, b, edge): (c, d, new) for a, b, edge, c, d, new in event["rules"]})
        else:
            reply = handle(event)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
