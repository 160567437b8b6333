"""The commands and outputs that README.md and docs/ show.

Each page runs from top to bottom in one folder, which has a copy of the examples.

- In a `console` block, `$ ` starts a command, which may go on after `\\` or in a here-document.
  The lines below it are its standard output and error. A line `...` stands for any lines.
- A `pycon` block is a doctest.
"""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)[^\n]*\n(.*?)^```", re.MULTILINE | re.DOTALL)
MARK = "\x1e"

# `cargo run` would build what `./test` has just built.
PRELUDE = """
exec 2>&1
cargo() { [ "$2" != -q ] || set -- "$1" "${@:3}"; [ "$1 $2" = "run --" ] && certreach "${@:3}"; }
"""

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(text, language):
    return [body for own, body in BLOCK.findall(text) if own == language]


def examples(block):
    """Each command with its output."""
    lines = block.splitlines(keepends=True)
    while lines:
        assert lines[0].startswith("$ "), f"output before any command: {lines[0]}"
        command, output = lines.pop(0)[2:], ""
        while command.endswith("\\\n"):
            command += lines.pop(0)
        if here := re.search(r"<<\s*['\"]?(\w+)", command):
            while not command.endswith(f"\n{here[1]}\n"):
                command += lines.pop(0)
        while lines and not lines[0].startswith("$ "):
            output += lines.pop(0)
        yield command, output


def matches(shown, printed):
    lines = shown.splitlines(keepends=True)
    pattern = "".join(r"(?:.*\n)*?" if line == "...\n" else re.escape(line) for line in lines)
    return re.fullmatch(pattern, printed) is not None


def faults(text, program):
    """A description of each command whose output is not the one shown."""
    shown = [example for block in blocks(text, "console") for example in examples(block)]
    # The mark ends an output, and leaves `$?` as the command set it.
    mark = f'code=$?; echo "{MARK}$code"; (exit $code)\n'
    Path(".script").write_text(PRELUDE + "".join(command + mark for command, _ in shown))
    path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", ".script"],
        env=os.environ | {"PATH": path, "NO_COLOR": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        timeout=300,
    )
    results = re.findall(f"([^{MARK}]*){MARK}(\\d+)\n", done.stdout)
    return [
        f"$ {command}shown:\n{output}printed, with exit code {code}:\n{printed}"
        for (command, output), (printed, code) in zip(shown, results, strict=True)
        if not matches(output, printed) or (code != "0" and output in ("", "...\n"))
    ]


@each_page
def test_a_page_shows_what_happens(page, program, folder):
    text = page.read_text(encoding="utf-8")
    found = faults(text, program)
    assert not found, "\n".join(found)

    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(text, "pycon")), {}, page.name, str(page), 0
    )
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0


@each_page
def test_no_example_escapes_the_test(page):
    for language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert language == "console" or not re.search(r"^\$ certreach", body, re.MULTILINE)
        assert language == "pycon" or not re.search(r"^>>> ", body, re.MULTILINE)


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    links = re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    ("block", "count"),
    [
        ("$ cat <<'EOF' > f\n$ a\nb\nEOF\n$ tail -1 \\\n  f\nb\n", 0),
        ("$ seq 5\n1\n...\n5\n$ ! echo no\nno\n$ echo $?\n1\n", 0),
        ("$ seq 5\n1\n...\n4\n", 1),
        ("$ echo warning >&2\n", 1),
        ("$ false\n", 1),
    ],
)
def test_a_wrong_example_is_noticed(block, count, program, folder):
    assert len(faults(f"```console\n{block}```\n", program)) == count


def test_the_picture_is_what_show_draws(command):
    instance = "examples/flow.txt -g value-flow"
    command(f"reach {instance} --from password --to log --cert no.cert")
    assert command(f"show {instance} no.cert --format svg") == (ROOT / "docs/flow.svg").read_text()
