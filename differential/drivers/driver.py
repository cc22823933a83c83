"""The line protocol of Rexamine, answered by Python's `re`."""

from __future__ import annotations

import json
import platform
import re
import sys
import warnings
from typing import Any

FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE, "a": re.ASCII}


def groups(match: re.Match[str] | None) -> list[tuple[int, int] | None] | None:
    if match is None:
        return None
    return [span if span[0] >= 0 else None for span in match.regs]


def answer(regex: re.Pattern[str], mode: str, subject: str) -> object:
    try:
        if mode == "all":
            return [groups(match) for match in regex.finditer(subject)]
        if mode == "prefix":
            return groups(regex.match(subject))
        if mode == "full":
            return groups(regex.fullmatch(subject))
        return groups(regex.search(subject))
    except (SystemError, RuntimeError, MemoryError) as error:
        return {"crash": repr(error)}


def reply(request: dict[str, Any], subjects: list[str]) -> dict[str, object]:
    flags = 0
    for letter in request.get("flags", ""):
        if letter not in FLAGS:
            return {"error": "unsupported", "message": f"the flag {letter}"}
        flags |= FLAGS[letter]
    try:
        regex = re.compile(request["pattern"], flags)
    except (re.error, OverflowError, ValueError, RuntimeError) as error:
        return {"error": "invalid", "message": str(error)}
    mode = request.get("mode", "search")
    return {"results": [answer(regex, mode, subject) for subject in subjects]}


def main() -> None:
    warnings.simplefilter("ignore")
    subjects: list[str] = []
    for line in sys.stdin.buffer:
        request = json.loads(line)
        subjects = request.get("subjects", subjects)
        if request.get("version"):
            result: dict[str, object] = {"version": platform.python_version()}
        else:
            result = reply(request, subjects)
        print(json.dumps(result, separators=(",", ":")), flush=True)


if __name__ == "__main__":
    main()
