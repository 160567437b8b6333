"""Whatever the release offered is still there. Anything may be added."""

import json

import pytest
import record

import certreach


def released(name):
    return json.loads((record.HERE / name).read_text())


def losses(old, new, place=""):
    """Where `new` lacks a field of `old`, or has another value."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            own = f"{place}/{key}"
            yield from losses(old[key], new[key], own) if key in new else [f"{own} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for position, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{position}")
    elif type(old) is not type(new) or old != new:
        yield f"{place} was {old!r}, and is {new!r}"


def as_keys(items):
    return dict.fromkeys(items, True)


def lost_results(old, new):
    def spread(results):
        # `info` may gain lines.
        return {
            line: [code, as_keys(out.splitlines())]
            if line.startswith("info") and isinstance(out, str)
            else [code, out]
            for line, (code, out) in results.items()
        }

    return list(losses(spread(old), spread(new)))


def lost_flags(old, new):
    return list(losses(*({name: as_keys(it) for name, it in own.items()} for own in (old, new))))


def lost_api(old, new):
    def spread(api):
        return {name: it | {"bases": as_keys(it.get("bases", []))} for name, it in api.items()}

    required = [
        f"{name} requires {parameter}"
        for name in old.keys() & new.keys()
        for parameter, it in new[name].get("parameters", {}).items()
        if "default" not in it and parameter not in old[name].get("parameters", {})
    ]
    return list(losses(spread(old), spread(new))) + required


def test_results_exit_codes_and_stored_certificates(program, tmp_path):
    found = record.results(program, record.furnish(tmp_path))
    assert lost_results(released("results.json"), found) == []


def test_commands_and_flags(program):
    assert lost_flags(released("flags.json"), record.flags(program)) == []


def test_the_python_api():
    assert lost_api(released("python.json"), record.python_api()) == []


def test_every_stored_certificate_is_verified_and_only_while_it_is_whole(program, tmp_path):
    checks = {name: check for name, _, check in record.kinds()}
    stored = sorted((record.HERE / "certificates").glob("[!.]*"))
    assert len(stored) == 2 * len(checks)
    record.furnish(tmp_path)
    for path in stored:
        line = f"{checks[path.stem]} {path.name}"
        assert record.run(program, line, tmp_path)[1].startswith("verified: "), line
        (tmp_path / path.name).write_bytes(path.read_bytes()[:-3])
        assert record.run(program, line, tmp_path)[0] == 1, line


@pytest.mark.parametrize(
    ("name", "lost", "old", "new"),
    [
        ("results.json", lost_results, '[0, "reachable\\n"]', '[0, "reachable!\\n"]'),
        ("results.json", lost_results, '[3, ""]', '[2, ""]'),
        ("results.json", lost_results, '"at_most"', '"bound"'),
        ("results.json", lost_results, '"verified": true', '"verified": 1'),
        ("results.json", lost_results, "vertices: ", "nodes: "),
        ("flags.json", lost_flags, "--no-verify", "--unchecked"),
        ("flags.json", lost_flags, "may be boolean", "may be bits"),
        ("flags.json", lost_flags, "is -g", "is -G"),
        ("flags.json", lost_flags, "certreach pds show", "certreach pds print"),
        ("python.json", lost_api, "Answer.source", "Answer.start"),
        ("python.json", lost_api, '"place": 2', '"place": 9'),
        ("python.json", lost_api, '"default": "False"', '"default": "True"'),
        ("python.json", lost_api, '"ValueError", ', ""),
    ],
)
def test_a_change_is_noticed(name, lost, old, new):
    text = (record.HERE / name).read_text()
    assert lost(json.loads(text), json.loads(text.replace(old, new, 1)))


def test_a_new_parameter_needs_a_default(monkeypatch):
    monkeypatch.setattr(certreach.Certificate, "save", lambda self, path, format=None: None)
    assert lost_api(released("python.json"), record.python_api()) == []
    monkeypatch.setattr(certreach.Certificate, "save", lambda self, path, format: None)
    assert lost_api(released("python.json"), record.python_api()) == [
        "certreach.Certificate.save requires format"
    ]
