"""Outputs and limits that take the system to test: terminals, signals, mounts and Graphviz."""

import json
import os
import pty
import shlex
import signal
import subprocess
import sys
import time
import tty
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest

import certreach

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these need Linux")
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="this needs root")

REACH = "certreach reach g -g rules --from s --to t"
SAVE = "python -c \"import certreach, sys; print('before'); " + (
    "certreach.reach('g', 'rules', 's', 't').certificate.save(sys.argv[1]); print('after')\""
)
each_writer = pytest.mark.parametrize("writer", [f"{REACH} --cert", SAVE], ids=["command", "save"])
NAME = "m\x1b[2J\x7f\x9b\u202e\u2066é"


@pytest.fixture(autouse=True)
def instance(program, folder, monkeypatch):
    Path("g").write_text(f"s\t{NAME}\ta\n{NAME}\tt\ta\n", encoding="utf-8")
    Path("rules").write_text("S -> a a?")
    folders = [program.parent, Path(sys.executable).parent, os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, folders)))
    monkeypatch.setenv("PYTHONPATH", str(Path(certreach.__file__).parent.parent))
    monkeypatch.setenv("NO_COLOR", "1")


def shell(script, code=0):
    done = subprocess.run(["bash", "-c", script], capture_output=True, timeout=120)
    assert done.returncode == code, done
    return done


def verifies(certificate):
    return certreach.check("g", "rules", certificate, "s", "t").answers[0].reachable


def drafts(folder="."):
    return list(Path(folder).glob(".certreach-*"))


@pytest.mark.parametrize(("path", "redirection"), [("stdout", ">"), ("stderr", "> /dev/null 2>")])
@pytest.mark.parametrize("appending", ["", ">"])
def test_saving_to_a_standard_stream_adds_to_its_log(path, redirection, appending):
    number = 1 if path == "stdout" else 2
    script = f"echo first >&{number}; {SAVE} /dev/{path}; echo last >&{number}"
    shell(f"({script}) {redirection}{appending} log")
    own = bytes(certreach.reach("g", "rules", "s", "t").certificate)
    printed = b"before\n%safter\n" % own if number == 1 else own
    assert Path("log").read_bytes() == b"first\n%slast\n" % printed


def test_saving_takes_a_path_literally_and_fails_as_open_does():
    certificate = certreach.reach("g", "rules", "s", "t").certificate
    certificate.save("-")
    assert verifies(Path("-").read_bytes())
    with pytest.raises(FileNotFoundError) as raised:
        certificate.save("absent/c")
    assert raised.value.filename == "absent/c"
    with pytest.raises(IsADirectoryError):
        certificate.save("examples")


@as_root
@each_writer
@pytest.mark.parametrize("rights", ["", "setpriv --bounding-set -chown"], ids=["rename", "copy"])
def test_a_replaced_file_keeps_its_owner(writer, rights):
    if rights and subprocess.run(["bash", "-c", f"{rights} true"]).returncode != 0:
        pytest.skip("this needs the right to drop a capability")
    shell(f"seq 9999 > c; chown 123:456 c; chmod 640 c; {rights} {writer} c")
    kept = Path("c").stat()
    assert (kept.st_uid, kept.st_gid, kept.st_mode & 0o777) == (123, 456, 0o640)
    assert verifies("c") and not drafts()


def test_a_replaced_file_keeps_its_attributes():
    Path("c").touch()
    try:
        os.setxattr("c", "user.note", b"kept")
    except OSError:
        pytest.skip("this needs a file system with extended attributes")
    shell(f"{REACH} --cert c")
    assert os.getxattr("c", "user.note") == b"kept"


@pytest.fixture
def mounted():
    """Runs a script with `outside` mounted on `box/c`, in a mount namespace of its own."""
    shell("seq 9999 > outside; mkdir box; touch box/c")
    mount = "mount --bind outside box/c"
    if subprocess.run(["bash", "-c", f"unshare -m {mount}"]).returncode != 0:
        pytest.skip("this needs the right to mount")

    def run(script, before=":", code=0):
        return shell(f"unshare -m sh -ec {shlex.quote(f'{before}; {mount}; {script}')}", code)

    return run


@each_writer
@pytest.mark.parametrize("before", [":", "mount --bind box box; mount -o remount,bind,ro box"])
def test_a_mounted_file_is_written(mounted, writer, before):
    mounted(f"{writer} box/c", before)
    assert verifies("outside") and not drafts("box")


def test_a_mounted_file_is_spared_by_a_failure_and_refused_early_if_read_only(mounted):
    earlier = Path("outside").read_bytes()
    mounted(f"{REACH} --cert box/c --time-limit 0", code=3)
    read_only = "mount -o remount,bind,ro box/c; certreach pairs absent -g rules --cert box/c"
    assert b"cannot write box/c: Read-only" in mounted(read_only, code=2).stderr
    assert Path("outside").read_bytes() == earlier


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("certreach info input", 3),
        ("python -c \"__import__('certreach').Problem('input', 'rules')\"", 1),
    ],
)
def test_the_default_memory_limit_heeds_memory_high(mounted, line, code):
    if "0::" not in Path("/proc/self/cgroup").read_text():
        pytest.skip("this needs the second version of cgroups")
    shell("mkfifo input; mkdir group; echo 1048576 > group/memory.high")
    said = mounted(f"timeout 60 {line}", "mount --bind group /sys/fs/cgroup", code).stderr
    assert b"the memory limit of 960 KiB was reached" in said


@pytest.mark.parametrize("reader_first", [True, False])
@pytest.mark.parametrize(
    ("line", "code"),
    [
        (f"{REACH} --no-such-flag --cert=p", 2),
        ("certreach pairs - -g - --cert p", 2),
        ("certreach pairs g -g rules --cert p --hosts absent --process 0", 2),
        ("certreach generate exponential --size 3 --density 1 -op", 2),
        (f"CERTREACH_SIMD=none {REACH} --cert p", 2),
        ("certreach pds reach absent --cert p", 2),
        ("certreach show g -g rules rules -o p", 1),
        (f"{REACH} --cert p --time-limit 0", 3),
        (f"{REACH} --cert p --memory-limit 1K", 3),
    ],
)
def test_the_reader_of_a_named_pipe_sees_the_end_after_a_failure(line, code, reader_first):
    os.mkfifo("p")
    pauses = ["", "sleep 0.1;"] if reader_first else ["sleep 0.1;", ""]
    with subprocess.Popen(["sh", "-c", f"{pauses[0]} exec timeout 60 cat p > read"]) as reader:
        shell(f"{pauses[1]} {line} < /dev/null", code)
    assert (reader.returncode, Path("read").read_bytes()) == (0, b"")


def test_a_named_pipe_without_a_reader_holds_up_neither_a_failure_nor_the_input():
    shell("mkfifo p input; certreach pairs absent -g rules --cert p", 2)
    shell("certreach reach input -g rules --from s --to t --cert p & cat g > input; cat p > c")
    assert verifies("c")


def test_a_named_pipe_ends_before_the_list_begins():
    Path("chain").write_text("".join(f"{at} {at + 1} a\n" for at in range(2000)))
    script = "mkfifo p; certreach pairs chain -g value-flow -q --cert p | (cat p > c; wc -l)"
    assert int(shell(script).stdout) == 2001 * 2002 // 2


AUDIT = "certreach audit chain -g rules empty --cert-dir proofs --first"


@pytest.fixture
def chain():
    Path("chain").write_text("".join(f"{at} {at + 1} a\n" for at in range(3000)))
    Path("empty").touch()


@pytest.mark.parametrize(
    ("ending", "descriptors"),
    [(signal.SIGINT, 32), (signal.SIGTERM, 32), (signal.SIGHUP, 32), (signal.SIGKILL, 512)],
)
def test_an_interrupted_audit_leaves_nothing(chain, ending, descriptors):
    def heed_signals():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    # The last two are pipes: the first tells how far the audit is, and the second holds it there.
    shell("mkdir proofs; mkfifo proofs/missing-59.cert proofs/missing-60.cert")
    script = f"ulimit -n {descriptors}; exec {AUDIT} 60"
    with subprocess.Popen(["bash", "-c", script], preexec_fn=heed_signals) as audit:
        assert shell("cat proofs/missing-59.cert").stdout
        audit.send_signal(ending)
    assert audit.returncode == -ending
    assert sorted(path.name for path in Path("proofs").iterdir()) == [
        "missing-59.cert",
        "missing-60.cert",
    ]


def test_an_ignored_signal_stays_ignored():
    os.mkfifo("input")
    script = "trap '' HUP; exec certreach reach input -g rules --from s --to t --cert c"
    with subprocess.Popen(["bash", "-c", script]) as reach, Path("input").open("wb") as graph:
        reach.send_signal(signal.SIGHUP)
        time.sleep(0.05)
        graph.write(Path("g").read_bytes())
    assert reach.returncode == 0 and verifies("c")


def test_an_audit_keeps_many_certificates_with_few_descriptors_and_little_memory(chain):
    shell(f"ulimit -n 32; {AUDIT} 2000 --threads 1 --memory-limit 64M", 1)
    assert len(list(Path("proofs").iterdir())) == 2000
    assert certreach.check("chain", "rules", "proofs/missing-2000.cert", reachable=True)


def on_a_terminal(script, code=0):
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    environment = os.environ | {"TERM": "dumb"}
    shown = b""
    with subprocess.Popen(
        ["bash", "-c", script], stdout=theirs, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        with suppress(OSError):
            while more := os.read(ours, 1 << 16):
                shown += more
    os.close(ours)
    assert process.returncode == code, shown
    text = shown.decode()
    assert text.replace("\t", "").replace("\n", "").isprintable(), text
    return text


@pytest.mark.parametrize("json_flag", ["", "--json"])
@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("pairs g -g rules", 0),
        ("reach g -g rules --queries queries", 0),
        ("check g -g rules c", 0),
        ("check g -g rules c --expect unreachable", 1),
        ("show g -g rules c", 0),
        ("show g -g rules c --format dot -o /dev/stderr", 0),
        ("audit g -g rules queries", 1),
        ("info labels", 0),
        ("pds show system.json run --to 'q<>'", 0),
        ("pda print machine.jff", 0),
        ("pairs g -g rules --threads " + shlex.quote(NAME), 2),
    ],
)
def test_a_terminal_gets_no_control_character(line, code, json_flag):
    Path("queries").write_text(f"s\t{NAME}\n", encoding="utf-8")
    Path("labels").write_text(f"s\tt\t{NAME}\n", encoding="utf-8")
    states = {"p": {NAME: {"to": "q", "pop": ""}}, "q": {}}
    Path("system.json").write_text(json.dumps({"pda": {"states": states}}))
    machine = Path("examples/machines/palindromes.jff").read_text()
    Path("machine.jff").write_text(machine.replace(' name="', ' name="\x9b'), encoding="utf-8")
    shell("certreach reach g -g rules --queries queries --cert c")
    if line.startswith("pds"):
        shell("certreach pds reach system.json --from 'p<.>' --to 'q<>' --cert run")
        line += " --from 'p<.>'"
    assert "9b" in on_a_terminal(f"certreach {line} {json_flag}", code)


@pytest.mark.parametrize("writer", [f"{REACH} --cert - 2> answer", f"{SAVE} /dev/stderr > answer"])
def test_a_terminal_gets_a_certificate_as_json(writer):
    assert verifies(on_a_terminal(writer).encode())


def test_a_terminal_gets_no_binary_certificate():
    assert "--cert-format json" in on_a_terminal(f"{REACH} --cert - --cert-format binary", 2)


def test_escapes_leave_json_its_meaning():
    Path("queries").write_text(f"s\t{NAME}\n", encoding="utf-8")
    pairs = shell("certreach pairs g -g rules --json").stdout.decode()
    answers = shell("certreach reach g -g rules --queries queries --json").stdout.decode()
    assert ["s", NAME] in json.loads(pairs)["pairs"]
    assert json.loads(answers)["answers"][0]["target"] == NAME
    assert pairs.strip().isprintable() and answers.strip().isprintable()


def test_a_printed_verdict_has_no_control_character():
    certificate = certreach.reach("g", "rules", "s", NAME).certificate
    verdict = certreach.check("g", "rules", certificate)
    with pytest.raises(certreach.Rejected, match="202e") as raised:
        certreach.check("g", "rules", certificate, reachable=False)
    assert f"{verdict}{verdict!r}{raised.value}".isprintable()


@pytest.mark.filterwarnings("ignore::certreach.InputWarning")
@pytest.mark.parametrize("letter", ["W", "&", "\\", '"', "😀", "\u200b"])
@pytest.mark.parametrize("length", [500, 20_000])
def test_graphviz_draws_long_names(letter, length):
    source, left, right, target, label = (start + letter * (length - 1) for start in "slrtx")
    edges = [(source, left, "a"), (source, right, label), (source, target, label)]
    dot = certreach.reach(edges, "S -> a", source, target).explain("dot")
    drawn = subprocess.run(["dot", "-Tsvg"], input=dot.encode(), capture_output=True)
    assert drawn.returncode == 0, drawn.stderr
    texts = [text.text for text in ElementTree.fromstring(drawn.stdout).findall(".//{*}text")]
    assert any(" is unreachable from s" in text for text in texts)
    if letter == "W":
        assert left in dot.replace('" + "', "")
        assert (left if length == 500 else f"{left[:40]}…{left[-40:]}") in texts
