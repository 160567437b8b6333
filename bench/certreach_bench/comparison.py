"""The tables and the plot that set certreach beside the peers, and beside an earlier build."""

from collections.abc import Mapping

from . import shuffle
from .figures import Figure, cell, count, geometric_mean, mebibytes, memory_ratio, ratio, seconds
from .plots import Dots
from .report import Table
from .results import Record, Results, Status

METHOD = (
    "certreach's time is the whole process, on the grammar as its user wrote it. A peer's is"
    " its solve time alone, on the spelling that suits it best. ≥ marks a run that was stopped,"
    " at a limit or because a faster one had finished, and – one that was not made."
)


def leads(ours: Results, theirs: Results) -> dict[str, Figure | None]:
    """For each case, how many times longer the fastest peer takes."""
    return {case: ratio(theirs.best_peer(case), ours.ok(case, "pairs")) for case in ours.cases()}


def table(ours: Results, theirs: Results) -> Table:
    """Seconds for all pairs."""
    peers, lead = theirs.peer_names(), leads(ours, theirs)
    rows = [
        [
            case,
            count(ours.fact(case, "pairs")),
            seconds(ours.get(case, "pairs")),
            *(seconds(theirs.best_peer(case, peer)) for peer in peers),
            cell(lead[case]),
        ]
        for case in ours.cases()
    ]
    rows.append(["geometric mean", "", "", *[""] * len(peers), cell(geometric_mean(lead.values()))])
    header = ["case", "pairs", "certreach", *peers, "fastest peer ÷ certreach"]
    return Table("All pairs, in seconds:", header, rows)


def with_earlier(results: Results) -> Table:
    """Each step that an earlier build took too, with a mean for each kind of step."""
    kinds: dict[str, list[Record]] = {}
    for record in results:
        if record.earlier:
            twin = shuffle.SUFFIX if record.case.endswith(shuffle.SUFFIX) else ""
            kinds.setdefault(record.step + twin, []).append(record)
    rows = []
    for kind, records in kinds.items():
        times = [ratio(record.earlier, record) for record in records]
        peaks = [memory_ratio(record.earlier, record) for record in records]
        for record, time, peak in zip(records, times, peaks, strict=True):
            row = [f"{record.case}: {record.step}", seconds(record.earlier), seconds(record)]
            rows.append(
                [*row, cell(time), mebibytes(record.earlier), mebibytes(record), cell(peak)]
            )
        if len(records) > 1:
            name = f"**geometric mean of {sum(map(bool, times))}: {kind}**"
            time, peak = geometric_mean(times), geometric_mean(peaks)
            rows.append([name, "", "", cell(time), "", "", cell(peak)])
    header = ["step", "earlier, s", "this, s", "ratio", "earlier, MiB", "this, MiB", "ratio"]
    return Table("The earlier build ÷ this one, run in turns. ≥ marks a stopped run:", header, rows)


def plot(name: str, title: str, ours: Results, theirs: Results) -> Dots:
    """The times of `table`."""
    series = {"certreach": _times({case: ours.get(case, "pairs") for case in ours.cases()})}
    for peer in theirs.peer_names():
        series[peer] = _times({case: theirs.best_peer(case, peer) for case in ours.cases()})
    return Dots(name, title, "seconds (certreach: whole process; peers: solving alone)", series)


def _times(records: Mapping[str, Record | None]) -> dict[str, Figure]:
    return {
        case: Figure(record.seconds, record.status == Status.TIMEOUT)
        for case, record in records.items()
        if record and record.status in (Status.OK, Status.TIMEOUT)
    }
