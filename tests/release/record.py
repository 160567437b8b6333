"""What a version of certreach offers, as the files of this folder hold it for the release.

    PYTHONPATH=ITS_PACKAGE python record.py ITS_COMMAND

writes those files anew. Run it only on a release, and keep the certificates of earlier ones.
"""

import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import certreach

HERE = Path(__file__).resolve().parent
FORMS = ("compact", "boolean", "integer")


def kinds() -> Iterator[tuple[str, str, str]]:
    """Each kind of certificate, with a line that makes one and a line that checks it."""
    flow, groups = "flow.txt -g flow.cfg", "flow.txt -g groups.cfg"
    yield "yes", f"reach {flow} --from input --to log", f"check {flow}"
    yield "answers", f"reach {flow} --queries queries.txt", f"check {flow}"
    yield "helpers", f"reach {groups} --queries queries.txt", f"check {groups}"
    yield "some-pairs", f"pairs {flow} --from input --to log --to hash", f"check {flow}"
    held, error = "lock.pds --to held<.*>", "lock.pds --to error<.*>"
    yield "system-run", f"pds reach {held}", f"pds check {held}"
    for form in FORMS:
        flag = f"--separator {form}"
        yield f"no-{form}", f"reach {flow} --from password --to log {flag}", f"check {flow}"
        yield f"pairs-{form}", f"pairs {flow} {flag}", f"check {flow}"
        yield f"system-{form}", f"pds reach {error} {flag}", f"pds check {error}"
    for name, word in [("accepted", "aabb"), ("rejected", "aab")]:
        yield name, f"pda accepts anbn.pda {word}", f"pda check anbn.pda --word {word}"
    for name, machine in [("nonempty", "anbn.pda"), ("empty", "none.pda")]:
        yield name, f"pda empty {machine}", f"pda check {machine}"


def run(program: Path, line: str, folder: Path = HERE) -> tuple[int, str]:
    done = subprocess.run([program, *line.split()], cwd=folder, capture_output=True, timeout=300)
    return done.returncode, done.stdout.decode()


def furnish(folder: Path) -> Path:
    for part in ("inputs", "certificates"):
        shutil.copytree(HERE / part, folder, dirs_exist_ok=True)
    return folder


def results(program: Path, folder: Path) -> dict[str, list[Any]]:
    """The exit code and the output of each line, and of a check of each stored certificate."""
    lines = [line for line in (HERE / "lines.txt").read_text().splitlines() if line[0] != "#"]
    lines += [f"{check} {name}.{end}" for name, _, check in kinds() for end in ("cert", "json")]
    found = {}
    for line in (line + flag for line in lines for flag in ("", " --json")):
        code, text = run(program, line.removeprefix("~"), folder)
        is_json = line.endswith("--json") and text.startswith("{")
        output = json.loads(text) if is_json else text
        if line.startswith("~"):
            output = types_of(output) if is_json else "".join(text.split()[:1])
        found[line] = [code, output]
    return found


def types_of(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: types_of(field) for name, field in value.items()}
    return type(value).__name__


def flags(program: Path, command: str = "certreach") -> dict[str, list[str]]:
    """Each command's arguments by place and its flags, with their values and their defaults."""
    _, text = run(program, f"{command.removeprefix('certreach')} -h")
    offered, found, place = [], {}, 0
    for line in text.split("\nExample")[0].splitlines():
        if flag := re.match(r" +(?:(-\w), )?(--[\w-]+)(\[=| <)?", line):
            name = flag[2] + {"[=": "[=_]", " <": " _", None: ""}[flag[3]]
            offered += [name, f"{name} is {flag[1]}"] if flag[1] else [name]
        elif re.match(r"  [<\[]\w+[>\]]", line):
            place += 1
            name = f"argument {place}"
            offered.append(name)
        elif inner := re.match(r"  (?!help )([\w-]+)  ", line):
            found |= flags(program, f"{command} {inner[1]}")
        for values in re.findall(r"\[possible values: (.*?)\]", line):
            offered += [f"{name} may be {value}" for value in values.split(", ")]
        offered += [f"{name} is by default {it}" for it in re.findall(r"\[default: (\S+)\]", line)]
    return {command: offered} | found


def python_api(owner: Any = certreach, path: str = "certreach") -> dict[str, Any]:
    """Each public name, with the parameters of a function and the public bases of a class."""
    found: dict[str, Any] = {}
    for name in owner.__all__ if inspect.ismodule(owner) else members(owner):
        value, own = inspect.getattr_static(owner, name, None), f"{path}.{name}"
        if inspect.isfunction(value):
            found[own] = {"parameters": parameters(value)}
        elif inspect.isclass(value):
            bases = [base.__name__ for base in value.__mro__[1:] if is_public(base)]
            found[own] = {"bases": bases, "fields": list(getattr(value, "_fields", []))}
        else:
            found[own] = {}
        if inspect.isclass(value) or inspect.ismodule(value):
            found |= python_api(value, own)
    return found


def is_public(kind: type) -> bool:
    if kind.__module__.startswith("certreach"):
        return kind.__name__ in certreach.__all__
    return kind.__module__ in ("builtins", "collections.abc") and kind is not object


def members(kind: type) -> list[str]:
    """What the package itself gives a class. Only some classes are for users to construct."""
    protocols = ["__bool__", "__bytes__", "__contains__", "__iter__", "__len__", "_repr_html_"]
    protocols += ["__init__"] if kind in (certreach.Problem, certreach.InputError) else []
    names = set()
    for own in (base for base in kind.__mro__ if base.__module__.startswith("certreach")):
        names |= {name for name in vars(own) if name[0] != "_" or name in protocols}
        if "__init__" in vars(own) and not hasattr(own, "__dataclass_fields__"):
            source = inspect.getsource(vars(own)["__init__"])
            names |= set(re.findall(r"self\.([a-z]\w*)(?::[^=\n]*)? = ", source))
    return sorted(names)


def parameters(function: Any) -> dict[str, dict[str, Any]]:
    found = {}
    for place, (name, it) in enumerate(inspect.signature(function).parameters.items()):
        own: dict[str, Any] = {} if it.default is it.empty else {"default": repr(it.default)}
        if it.kind is it.VAR_KEYWORD:
            name, own = "**", {"default": "{}"}
        found[name] = own | ({"place": place} if it.kind is it.POSITIONAL_OR_KEYWORD else {})
    return found


def store(name: str, entries: dict[str, Any]) -> None:
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    (HERE / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main(program: Path) -> None:
    for name, make, _ in kinds():
        for path in (HERE / "certificates" / f"{name}.{end}" for end in ("cert", "json")):
            if not path.exists() and run(program, f"{make} --cert {path}", HERE / "inputs")[0]:
                sys.exit(f"`{make}` failed")
    with tempfile.TemporaryDirectory() as folder:
        store("results.json", results(program, furnish(Path(folder))))
    store("flags.json", flags(program))
    store("python.json", python_api())


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
