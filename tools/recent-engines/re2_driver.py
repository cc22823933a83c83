"""The line protocol of Rexamine, answered by RE2 through its Python package."""

import json
import sys
from typing import Any

import re2  # type: ignore[import-not-found]  # Only `install` brings it.

Groups = list[tuple[int, int] | None]


def matches(regex: Any, mode: str, text: bytes) -> list[Groups]:
    """Steps from match to match as RE2's GlobalReplace does, which its finditer does not."""
    find = {"prefix": regex.match, "full": regex.fullmatch}.get(mode, regex.search)
    found: list[Groups] = []
    start, previous_end = 0, -1
    while start <= len(text) and (match := find(text, start)):
        if match.end() == previous_end:
            start += len(text[start:].decode(errors="ignore")[:1].encode()) or 1
            continue
        spans = map(match.span, range(regex.groups + 1))
        found.append([span if span[0] >= 0 else None for span in spans])
        if mode != "all":
            break
        start = previous_end = match.end()
    return found


def answer(regex: Any, mode: str, subject: str) -> object:
    text = subject.encode()
    try:
        found = [
            [span and [len(text[:offset].decode()) for offset in span] for span in groups]
            for groups in matches(regex, mode, text)
        ]
    except UnicodeDecodeError:
        return {"unsupported": "an offset inside a character"}
    return found if mode == "all" else next(iter(found), None)


def reply(request: dict[str, Any], subjects: list[str]) -> dict[str, object]:
    flags, mode = request.get("flags", ""), request.get("mode", "search")
    if set(flags) - set("imsU"):
        return {"error": "unsupported", "message": "one of the flags"}
    options = re2.Options()
    options.log_errors = False
    try:
        regex = re2.compile((f"(?{flags})" if flags else "") + request["pattern"], options)
    except re2.error as error:
        message = error.args[0].decode(errors="replace")
        return {"error": "unsupported" if "too large" in message else "invalid", "message": message}
    return {"results": [answer(regex, mode, subject) for subject in subjects]}


def main() -> None:
    subjects: list[str] = []
    for line in sys.stdin.buffer:
        request = json.loads(line)
        subjects = request.get("subjects", subjects)
        result = {"version": sys.argv[1]} if request.get("version") else reply(request, subjects)
        print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
