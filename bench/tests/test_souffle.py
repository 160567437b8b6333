"""The adapter, against a mock of `souffle` whose compiled program counts lines of facts."""

import pytest

from certreach_bench.peers import Peer
from certreach_bench.results import Status

MOCK = r"""
[ "$1 $2 $3" = "-j 2 -o" ] && [ -f "$5" ] && echo "$5" >> "$0.log" || exit 1
cat > "$4" <<'END'
#!/bin/sh
[ "$1 $2 $3" = "-j 2 -F" ] && cd "$4" && [ ! -s d.facts ] && [ ! -e abar.facts ] || exit 1
[ "$(cat f_i.facts)" = "$(printf '1\t2\t9')" ] || exit 1
printf 'V\t%s\n' "$(cat a.facts d.facts node.facts | wc -l)"
END
chmod +x "$4"
"""


@pytest.fixture
def solve(tmp_path):
    (tmp_path / "alias.dl").write_text(".input a, d, f_i\n.decl node(u:number) .input node\nV(u).")
    (tmp_path / "graph").write_text("0\t1\ta\n1\t3\tabar\n1\t2\tf_i\t9\n")

    def run(souffle, grammar):
        peer = Peer.souffle(str(souffle), tmp_path, tmp_path / "cache")
        return peer.solve("case", "step", ["pairs", tmp_path / "graph", grammar], "5", 60, 2)

    return run


def test_the_program_is_compiled_once_and_gets_its_facts(script, solve, tmp_path):
    souffle = script(MOCK, "souffle")
    assert [solve(souffle, "aa_for_peers.cnf").status for _ in range(2)] == [Status.OK] * 2
    assert (tmp_path / "souffle.log").read_text() == f"{tmp_path / 'alias.dl'}\n"


def test_another_grammar_is_declined_and_a_failure_is_reported(script, solve):
    broken = script("exit 9")
    assert solve(broken, "chain.cnf") is None
    record = solve(broken, "aa_for_peers.cnf")
    assert (record.status, "exit status 9" in record.note) == (Status.FAILED, True)
