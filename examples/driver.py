"""A whole driver: rexamine diff --command 'python3 examples/driver.py' --dialect python

An argument names another module with the interface of `re`, such as `regex`.
"""

import importlib
import json
import re
import sys

engine = importlib.import_module(sys.argv[1] if len(sys.argv) > 1 else "re")


def spans(match: re.Match[str] | None) -> list[tuple[int, int] | None] | None:
    return match and [span if span[0] >= 0 else None for span in match.regs]


def answer(regex: re.Pattern[str], mode: str, subject: str) -> object:
    if mode == "all":
        return [spans(match) for match in regex.finditer(subject)]
    return spans({"search": regex.search, "prefix": regex.match, "full": regex.fullmatch}[mode](subject))


for line in sys.stdin.buffer:
    request = json.loads(line)
    flags, mode = request.get("flags", ""), request.get("mode", "search")
    reply: dict[str, object]
    try:
        regex = engine.compile((f"(?{flags})" if flags else "") + request["pattern"])
    except engine.error as error:
        reply = {"error": "invalid", "message": str(error)}
    else:
        reply = {"results": [answer(regex, mode, subject) for subject in request["subjects"]]}
    print(json.dumps(reply), flush=True)
