"""The proved checker gives the verdicts of `certreach check`.

CERTREACH_SEEDS sets how many random questions are asked of each claim, each with some dozens of
mutants, and adds the large graphs of the corpus.
"""

import collections
import csv
import json
import os
import random
import re
import shutil
from pathlib import Path

import binary
import mutants
import pytest

RELEASE = Path(__file__).parents[1] / "release"
CORPUS = Path(os.environ.get("CERTREACH_CORPUS", "absent"))
QUESTION = "graph.tsv -g grammar.tsv"
ENDS = "--from 0 --from 1 --to 1 --to 2 --to 3"


def released_checks():
    for line, (code, said) in json.loads((RELEASE / "results.json").read_text()).items():
        if found := re.fullmatch(r"(?:(\w+) )?check (.*) (\S+\.(?:cert|json))", line):
            yield pytest.param(*found.groups(), code, said, id=found[3])


@pytest.mark.parametrize(("kind", "question", "name", "code", "said"), list(released_checks()))
def test_the_releases_certificates(kind, question, name, code, said, command, proved, folder):
    shutil.copytree(RELEASE / "inputs", folder, dirs_exist_ok=True)
    command(f"export {'flow.txt -g flow.cfg' if kind else question} -o .")
    own_code, own = proved(RELEASE / "certificates" / name)
    if kind or re.search(r"json|boolean|integer", name):
        assert own_code == 2
        assert "does not cover" in own
    else:
        assert (own_code, own.splitlines()[0]) == (code, said.strip())


def corpus_rows():
    if not (CORPUS / "expected.tsv").exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="CERTREACH_CORPUS is not set"))]
    with (CORPUS / "expected.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        pytest.param(row, id=f"{row['graph']} {row['grammar']}")
        for row in rows
        if row["size"] == "small" or "CERTREACH_SEEDS" in os.environ
    ]


@pytest.mark.parametrize("row", corpus_rows())
def test_the_corpus(row, command, proved):
    question = [CORPUS / row["graph"], "-g", CORPUS / row["grammar"], *row["flags"].split()]
    command("export -o .", *question)
    for flag, words in [("", "at most"), ("--exact", "exactly")]:
        command(f"pairs --count {flag} --cert it.cert", *question)
        code, said = proved()
        assert (code, re.findall(rf"{words} (\d+) pair", said)) == (0, [row["pairs"]])


@pytest.mark.parametrize(
    ("claim", "conditions"),
    [
        ("reach --from 0 --to 2", "S3 S4 S5 W8"),
        ("reach --queries queries.txt", "W1 W3 W4 W5 W7 W8 S2 S3 S4"),
        ("pairs --count", "S1 S2 S3 S4"),
        (f"pairs --count {ENDS}", "S2 S3 S4"),
        ("pairs --count --exact", "S3 E1 E2 E3 E4 E5 E8"),
        (f"pairs --count --exact {ENDS}", "S3 E1 E2 E3 E5"),
    ],
)
def test_seeded_mutants(claim, conditions, export, command, agreed):
    verdicts = collections.Counter()
    for seed in range(int(os.environ.get("CERTREACH_SEEDS", 6))):
        chance = random.Random(f"{claim} {seed}")
        export(mutants.edges(chance, chance.choice([4, 5, 8, 20])), mutants.grammar(chance))
        Path("queries.txt").write_text("".join(f"{u} {v}\n" for u in "01" for v in "0123"))
        command(f"{claim} {QUESTION} --cert it.json")
        command(f"{claim} {QUESTION} --cert it.cert")
        body, data = json.loads(Path("it.json").read_text())["body"], Path("it.cert").read_bytes()
        verdict = agreed()
        assert verdict.startswith("verified: ")
        Path("it.cert").write_bytes(binary.encode(body))
        assert agreed() == verdict

        changes = [("it.cert", mutants.of_bytes(chance, data)) for _ in range(5)]
        for _ in range(30):
            changes += [("it.cert", binary.encode(mutants.of_certificate(chance, body)))]
        for name in ["graph.tsv"] * 3 + ["grammar.tsv"] * 2:
            changes += [(name, mutants.of_plain(chance, Path(name).read_text()).encode())]
        for name, mutant in changes:
            original = Path(name).read_bytes()
            Path(name).write_bytes(mutant)
            verdicts[re.match(r"rejected: [WSE]\d|\w+", agreed())[0].split()[-1]] += 1
            Path(name).write_bytes(original)
    print(sorted(verdicts.items()))
    assert {"verified", *conditions.split()} <= verdicts.keys()


def test_a_policy_with_sets_a_sanitizer_and_a_negation(command, agreed, proved):
    Path("edges.txt").write_text("s m x\nm t y\nr t z\ns u y\n")
    Path("rules.cfg").write_text("S -> !z+")
    Path("sources").write_text("s\nr\n")
    question = "edges.txt -g rules.cfg --avoid m"
    command(f"export {question} -o .")
    command(f"reach {question} --from-file sources --to t --cert it.cert")
    assert "from s, r to t is missing (at most 0 pairs" in agreed()
    command(f"reach {question} --from-file sources --to u --shortest --cert it.cert")
    assert agreed().startswith("verified: u is reachable from s")
    command(f"slice {question} --cert it.cert")
    code, said = proved()
    assert (code, "does not cover" in said) == (2, True)
