"""Pushdown reachability on the corpus's real systems, and on its programs beside PDAAAL."""

import json
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

from .. import shuffle
from ..bench import VERIFIED, Bench
from ..figures import cell, count, mebibytes, ratio, seconds
from ..plots import Curves
from ..report import Section, Table
from ..results import Record, Results, Status

_ANSWERS = ("reachable", "unreachable")
_EXPONENTS = (4, 5, 6)
_CASES = {f"program_1e{e}_{answer}": (e, answer) for e in _EXPONENTS for answer in _ANSWERS}
_REAL = ("plusone-8", "ga")
_REAL_TARGETS = {"reachable": "final<.*>", "unreachable": "nowhere<.*>"}


def _instance(bench: Bench, case: str) -> Path:
    """The case's file. The corpus's script writes all six at once."""
    folder = bench.inputs.cache / "pushdown"

    def write(mark: Path) -> None:
        bench.inputs.generate("pushdown/make_programs.py", folder)
        mark.touch()

    bench.inputs.cached("pushdown/complete", write)
    return folder / f"{case}.json"


def measure(bench: Bench) -> None:
    """Run the synthetic programs with the peers, and then the real systems."""
    for case, (_, answer) in _CASES.items():
        if bench.selected(case):
            path = _instance(bench, case)
            _measure_case(bench, case, path, [], answer)
            bench.race_peers(case, {"instance": ("pushdown", path)}, answer)
    for suffix, name, answer in product(("", shuffle.SUFFIX), _REAL, _ANSWERS):
        if bench.selected(case := f"real/{name}, {answer}{suffix}"):
            path = bench.inputs.corpus / f"pushdown/real/{name}.pds.zst"
            if suffix:
                write = partial(shuffle.file, path, keep={"final", "nowhere"})
                path = bench.inputs.cached(shuffle.cache_name(path), write)
            _measure_case(bench, case, path, ["--to", _REAL_TARGETS[answer]], answer)


def _measure_case(bench: Bench, case: str, path: Path, flags: list[str], answer: str) -> None:
    """Answer with verification on, then write and check the certificate."""
    cert = bench.scratch / "pushdown.cert"
    reach: list[str | Path] = ["pds", "reach", path, *flags]
    facts = {"rules": json.loads(bench.output([*reach, "--json"]))["rules"]}
    bench.certreach(case, "reach", reach, answer, facts=facts)
    kept = bench.certreach(case, "certify", [*reach, "--cert", cert], answer, writes=cert)
    if kept.status == Status.OK:
        bench.certreach(case, "check", ["pds", "check", path, cert, *flags], VERIFIED)


def whole_process(results: Results, case: str) -> Record | None:
    """The peer whose whole process is quickest, with that time.

    A timeout is a lower bound. A run that the memory could not hold comes last.
    """
    runs = [
        replace(record, seconds=record.facts.get("process_seconds", record.seconds))
        for record in results
        if record.case == case and record.peer and not record.is_fault
    ]
    return min(runs, key=lambda r: (r.status == Status.OUT_OF_MEMORY, r.seconds), default=None)


def _curves(results: Results) -> Curves:
    series: dict[str, list[tuple[float, float]]] = {}
    for case, (_, answer) in _CASES.items():
        runs = {"certreach": results.ok(case, "reach"), "best peer": whole_process(results, case)}
        for name, record in runs.items():
            if record and record.status == Status.OK and (rules := results.fact(case, "rules")):
                series.setdefault(f"{name}, {answer}", []).append((rules, record.seconds))
    return Curves("pushdown", "Pushdown reachability, whole process", "rules", "seconds", series)


def report(results: Results) -> Section:
    """Our whole process against the best peer's, and against that peer's solving alone."""
    race, certificates = [], []
    for case in results.cases():
        reach, peer = results.get(case, "reach"), whole_process(results, case)
        solving = results.best_peer(case)
        row = [case, count(results.fact(case, "rules")), seconds(reach), mebibytes(reach)]
        row += [
            (peer and peer.peer) or "",
            seconds(peer),
            mebibytes(peer),
            cell(ratio(peer, reach)),
        ]
        race.append([*row, seconds(solving), cell(ratio(solving, reach))])
        steps = [seconds(results.get(case, step)) for step in ("certify", "check")]
        certificates.append([case, count(results.fact(case, "bytes")), *steps])
    header = ["instance", "rules", "`pds reach`", "MiB", "best peer", "its process", "MiB", "gain"]
    tables = [
        Table("Seconds and peak memory:", [*header, "its solving alone", "gain"], race),
        Table("Certificates:", ["instance", "bytes", "`--cert`", "`pds check`"], certificates),
    ]
    text = (
        "`pds reach` reads the file, solves and checks its own certificate. The first gain sets"
        " that against the peer's whole process, which reads and solves and gives no certificate."
    )
    return Section("Pushdown systems", text, tables, [_curves(results)])
