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
    """The reply to one event.

    An event has "me", "state", "edges", "memory", "disk", "from" and "message". The first
    message of a step goes to u: {"type": "introduce", "step": 7, "partner": 5}.

    A reply may have a new "state", "edges" (the whole list), "memory" and "disk", and "send":
        {"to": 5, "message": anything}
        {"to": event["me"], "after": 3, "message": anything}            a timer
        {"to": event["me"], "after": [1, 20], "message": anything}      one with a random time
        {"to": "observer", "message": {"type": "done", "step": 7}}      ends a step

    Memory is JSON, so the key 0 of a dict comes back as "0", and a tuple as a list.
    """
    # Your handshake goes here.
    return {}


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
