import pytest

from certreach_bench import shuffle


@pytest.mark.parametrize(
    ("head", "edge", "fixed"),
    [
        ([], "{} {} v3", {"v7"}),
        ([], "{}\t{}\tcall_i\t3", {"v7"}),
        (["digraph g {"], '\t{}->{} [label="v3"];', {"v7"}),
        (["(v0<a>)"], "{}<v3> --> {}<a b>", {"v0", "v7"}),
    ],
)
def test_a_twin_is_the_same_graph(head, edge, fixed):
    ends = [(f"v{i}", f"v{i + 1}") for i in range(40)]
    text, names = shuffle.shuffled("\n".join(head + [edge.format(*e) for e in ends]), keep={"v7"})
    assert set(names) == set(names.values()) == {f"v{i}" for i in range(41)} - fixed
    assert sum(old != new for old, new in names.items()) > 30
    in_order = [edge.format(names.get(u, u), names.get(v, v)) for u, v in ends]
    lines = text.splitlines()
    assert lines[: len(head)] == head
    assert lines[len(head) :] != in_order
    assert sorted(lines[len(head) :]) == sorted(in_order)


def test_answers_are_renamed_and_a_count_is_not():
    names = {"1": "2", "2": "1"}
    assert shuffle.renamed("1\t2\treachable\n2\n", names) == "2\t1\treachable\n2\n"
