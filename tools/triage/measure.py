#!/usr/bin/env python3
"""Measures the triage. README.md says what each measure means."""

import argparse
import json
import shlex
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")
R = TypeVar("R")

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BUILT = ROOT / "target/release"
REXAMINE, PLANTED = str(BUILT / "rexamine"), str(BUILT / "examples/planted")
FIRST_RELEASE = "fcabfcf"
DIALECTS = {"java": "java", "perl": "perl", "ruby": "ruby", "mono": "dotnet", "tre": "posix"}


def lines_from(command: list[str], objects: Iterable[Json] = ()) -> list[str]:
    """What the command prints when it is given these objects, one on each line."""
    given = "".join(json.dumps(it) + "\n" for it in objects)
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout.split("\n")[:-1]


def on_two_cores(work: Callable[[T], R], items: Iterable[T]) -> Iterable[tuple[T, R]]:
    items = list(items)
    with ThreadPoolExecutor(2) as pool:
        yield from zip(items, pool.map(work, items), strict=True)


def diff(*arguments: object) -> list[Json]:
    command = [REXAMINE, "diff", "--json", *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode > 1:
        raise SystemExit(f"{shlex.join(command)} failed")
    runs: list[Json] = json.loads(done.stdout)["runs"]
    return runs


def through_command(command: list[str], engine: str, *arguments: object) -> Json:
    as_command = ["--command", shlex.join(command), "--dialect", DIALECTS[engine], "--jobs", 1]
    return diff(*as_command, *arguments)[0]


def new_findings(run: Json) -> list[Json]:
    return [it for it in run["findings"] if not it["known"] and not it.get("in_baseline")]


def forms(findings: list[Json]) -> list[Json]:
    return [form for finding in findings for form in finding.get("forms", [])]


def broadly(runs: list[Json]) -> str:
    old = [it for run in runs for it in run["findings"] if it not in new_findings(run)]
    waived, broad = (sum(it.get(key, 0) for it in old) for key in ["count", "broad"])
    return f"{broad} of {waived} waived pairs broadly"


def yardstick(options: argparse.Namespace) -> None:
    records = [json.loads(line) for line in (HERE / options.records).open()]

    def judge(engine: str) -> Counter[str]:
        own = (record for record in records if record["engine"] == engine)
        lines = lines_from([str(BUILT / "examples/yardstick"), REXAMINE, engine], own)
        return Counter(
            it["verdict"] + (" under another name" if it["named"] not in (None, it["known"]) else "")
            for it in map(json.loads, lines)
        )

    total: Counter[str] = Counter()
    for engine, verdicts in on_two_cores(judge, sorted({it["engine"] for it in records})):
        print(engine, dict(verdicts))
        total += verdicts
    print("all", total.total(), dict(total))


def build_namer() -> str:
    """Builds the program that names causes as the first release did."""
    folder = ROOT / "target/first-release"
    namer = folder / "target/release/examples/name_causes"
    if not namer.exists():
        folder.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        source = (HERE / "name_causes.rs").read_text()
        (folder / "differential/examples/name_causes.rs").write_text(source)
        example = ["--package", "rexamine-differential", "--example", "name_causes"]
        subprocess.run(["cargo", "build", "--release", *example], cwd=folder, check=True)
    return str(namer)


def causes(options: argparse.Namespace) -> None:
    namer = build_namer()

    def measure(engine: str) -> Counter[str]:
        def names(cases: list[Json]) -> set[str]:
            return set(lines_from([namer, engine], cases))

        command, time = [REXAMINE, "serve", "--engine", engine], ["--seconds", options.seconds]
        with tempfile.NamedTemporaryFile() as baseline:
            arguments = [*time, "--seed", options.seed, "--report", baseline.name]
            found = through_command(command, engine, *arguments)["findings"]
            arguments = [*time, "--seed", options.seed + 1, "--baseline", baseline.name]
            second = through_command(command, engine, *arguments)
        all_causes = names(forms(found)) - {"?"}
        lost = all_causes - names(found)
        called_new = names(forms(new_findings(second))) & all_causes
        print(f"{engine}: lost {lost or 'none'}; called new {called_new or 'none'}; {broadly([second])}")
        return Counter(findings=len(found), causes=len(all_causes), lost=len(lost), called_new=len(called_new))

    total: Counter[str] = Counter()
    for engine, counts in on_two_cores(measure, ["java", "perl", "ruby", "mono"]):
        print(engine, dict(counts))
        total.update(counts)
    print("all", dict(total))


def planted(options: argparse.Namespace) -> None:
    engines, folder = options.engines.split(","), tempfile.TemporaryDirectory()
    time = ["--seconds", options.seconds]

    def known(engine: str) -> list[str]:
        if options.catalogue:
            return ["--catalogue", str(ROOT / f"differential/catalogue/{engine}.toml")]
        path = f"{folder.name}/{engine}.json"
        through_command([PLANTED, "none", engine], engine, *time, "--seed", options.seed, "--report", path)
        return ["--baseline", path]

    waivers = dict(on_two_cores(known, engines))

    def measure(job: tuple[str, str]) -> str:
        engine, fault = job

        def is_planted(form: Json) -> bool:
            request = {key: form[key] for key in ["pattern", "flags", "mode"]}
            request["subjects"] = [form["subject"]]
            return lines_from([PLANTED, fault, engine], [request]) != lines_from([PLANTED, "none", engine], [request])

        seed = options.seed + (not options.same_seed)
        run = through_command([PLANTED, fault, engine], engine, *time, "--seed", seed, *waivers[engine])
        new = new_findings(run)
        for verdict, findings in [("new", new), ("HIDDEN", [it for it in run["findings"] if it not in new])]:
            answered = (it for it in forms(findings) if "hang" not in it["trigger"]["symptoms"])
            if any(map(is_planted, answered)):
                return verdict
        return "not met"

    faults = options.faults.split(",") if options.faults else lines_from([PLANTED])
    total: Counter[str] = Counter()
    for job, verdict in on_two_cores(measure, [(e, fault) for e in engines for fault in faults]):
        print(*job, verdict, flush=True)
        total[verdict] += 1
    print("all", dict(total))


def hangs(options: argparse.Namespace) -> None:
    driver = ROOT / "target/std_regex"
    subprocess.run(["c++", "-std=c++17", "-O2", "-o", driver, HERE / "std_regex.cpp"], check=True)
    for seed in range(options.seed, options.seed + 3):
        arguments = ["--dialect", "posix", "--jobs", 1, "--seconds", 15, "--seed", seed]
        run = diff("--command", shlex.quote(str(driver)), *arguments)[0]
        found = [it["pattern"] for it in run["findings"] if it["kind"] == "hang"]
        print(f"seed {seed}: {run['patterns']} patterns in {run['seconds']} s; hangs {found}")


def bare(options: argparse.Namespace) -> None:
    all_runs = []
    for seed in range(options.seed, options.seed + 10):
        runs = diff("--seed", seed)
        new = [(run["engine"], it["pattern"]) for run in runs for it in new_findings(run)]
        print(f"seed {seed}: {sum(run['patterns'] for run in runs)} patterns; new {new}", flush=True)
        all_runs += runs
    print("all", broadly(all_runs))
    for engine in sorted({run["engine"] for run in all_runs}):
        print(engine, broadly([run for run in all_runs if run["engine"] == engine]))


def main() -> None:
    measures = {it.__name__: it for it in [yardstick, causes, planted, hangs, bare]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", default="40", help="of each campaign of causes and planted")
    parser.add_argument("--records", default="held-out.jsonl", help="for yardstick")
    parser.add_argument("--engines", default="tre,ruby,mono", help="for planted")
    parser.add_argument("--faults", help="for planted; all by default")
    parser.add_argument("--catalogue", action="store_true", help="for planted, in place of a baseline")
    parser.add_argument("--same-seed", action="store_true", help="for planted: that of the baseline")
    options = parser.parse_args()
    measures[options.measure](options)


if __name__ == "__main__":
    main()
