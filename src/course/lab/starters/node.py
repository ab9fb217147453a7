"""A node for netknit's lab. Check it with:  netknit lab handshake -- python3 node.py"""

import json as _json
import sys as _sys

# What you print goes to standard error, so that it is never taken for a reply.
_replies, _sys.stdout = _sys.stdout, _sys.stderr
_rules: dict[tuple[str, str, int], tuple[str, str, int]] = {}


def delta(a: str, b: str, edge: int) -> tuple[str, str, int]:
    """u's new state, v's new state and the new edge, 0 or 1. u is the node that was introduced."""
    return _rules.get((a, b, int(edge)), (a, b, int(edge)))


# ---- Your code begins here.
from typing import Any


def handle(event: dict[str, Any]) -> dict[str, Any]:
    """The reply to one event.

    An event has "me", "state", "edges", "memory", "disk",
    "from" and "message". A step begins when u gets:
      {"type": "introduce", "step": 7, "partner": 5}

    A reply may have a new "state", "edges", "memory" and
    "disk", and "send", which is a list of such items:
      {"to": 5, "message": anything}
      {"to": event["me"], "after": 3, "message": anything}
      {"to": "observer",
       "message": {"type": "done", "step": 7}}

    This function plays every node, so use no global
    variable. You may call delta(a, b, edge) and print.
    """
    # Your handshake goes here.
    return {}
# ---- Your code ends here. The rest speaks to the lab.


for _line in _sys.stdin:
    _event = _json.loads(_line)
    if "rules" in _event:
        _rules = {(a, b, edge): (c, d, new) for a, b, edge, c, d, new in _event["rules"]}
    _replies.write(_json.dumps({} if "rules" in _event else handle(_event)) + "\n")
    _replies.flush()
