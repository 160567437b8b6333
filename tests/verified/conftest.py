import subprocess
from pathlib import Path

import pytest

PROVED = Path(__file__).parents[2] / "verified/.lake/build/bin/certreach-verified"


def run(*words):
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=300)
    return done.returncode, done.stdout or done.stderr


@pytest.fixture
def proved(folder):
    """The proved checker's exit code and output, for the current folder's export."""
    if not PROVED.exists():
        pytest.skip("the proved checker is not built: run .ci/verified")
    return lambda *rest: run(PROVED, "graph.tsv", "grammar.tsv", *(rest or ["it.cert"]))


@pytest.fixture
def agreed(program, proved):
    """The verdict on the current folder's files, which both checkers must give."""

    def verdict():
        code, said = proved()
        its_code, it_said = run(program, "check", "graph.tsv", "-g", "grammar.tsv", "it.cert", "-q")
        if "does not cover" in said:
            assert (code, its_code) == (2, 1), (said, it_said)
        else:
            assert code == its_code, (said, it_said)
            assert code != 0 or said.splitlines()[0] == it_said.strip()
        return said

    return verdict


@pytest.fixture
def export(command):
    def write(edges, grammar):
        Path("edges.txt").write_text(edges)
        Path("rules.cfg").write_text(grammar)
        command("export edges.txt -g rules.cfg -o .")

    return write
