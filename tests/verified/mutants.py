"""Small random questions, and random changes to a certificate or to an exported question."""

import copy

GRAMMARS = [
    "S -> S S | c_i S r_i | a | eps",
    "S -> S S | C_i r_i | a | eps\nC_i -> c_i S",
    "S -> (^a | ^c_i S c_i)* b? (a | r_i)*",
    "S -> a S b | a b",
    "S -> X_i b X_i | a\nX_i -> c_i X_i | S r_i | eps",
]
SYMBOLS = ["S", "A", "X_i", "a", "b", "c_i", "r_i", "^a", "a*"]
LABELS = ["a", "a", "b", "c_1", "c_2", "r_1", "r_2", "r_3", "c_4"]


def grammar(chance):
    if chance.random() < 0.5:
        return chance.choice(GRAMMARS) + "\n"

    def body():
        return " ".join(chance.choices(SYMBOLS, k=chance.randrange(4))) or "eps"

    return "".join(f"{head} -> {body()} | {body()} | {body()}\n" for head in SYMBOLS[:3])


def edges(chance, vertices):
    ring = [(v, (v + 1) % vertices) for v in range(vertices)]
    chords = [chance.choices(range(vertices), k=2) for _ in range(vertices)]
    return "".join(f"{u} {v} {chance.choice(LABELS)}\n" for u, v in ring + chords)


def places(owner, path=()):
    """Each value within `owner`, as the fields that lead to it, what holds it, and its key."""
    for key in owner if isinstance(owner, dict) else range(len(owner)):
        own = (*path, key) if isinstance(owner, dict) else (*path, "")
        yield own, owner, key
        if isinstance(owner[key], dict | list):
            yield from places(owner[key], own)


def change(chance, owner, key):
    value = owner[key]
    if isinstance(value, bool):
        owner[key] = not value
    elif isinstance(value, int):
        owner[key] = chance.choice([value + 1, abs(value - 1), chance.randrange(value + 3)])
    elif isinstance(value, str):
        owner[key] = chance.choice(["other", "1", "2", "S", "a"])
    elif isinstance(value, list) and value:
        i, j = chance.choices(range(len(value)), k=2)
        match chance.randrange(6):
            case 0:
                value.insert(j, copy.deepcopy(value[i]))
            case 1:
                value[i], value[j] = value[j], value[i]
            case 2 | 3 if i > 0 and isinstance(value[i], list):
                value[i - 1 : i + 1] = [value[i - 1] + value[i]]
            case _:
                del value[i]
    elif isinstance(value, dict) and value.keys() & {"symbol", "set", "from"}:
        value["index"] = chance.choice([None, 0, 1])
    elif key in ("sources", "targets"):
        owner[key] = chance.choices(range(4), k=chance.randrange(8))


def of_certificate(chance, body):
    """Each kind of field is as likely as any other to change, however few there are of it."""
    mutant = copy.deepcopy(body)
    while mutant == body or chance.random() < 0.2:
        kinds = {}
        for path, owner, key in places(mutant):
            kinds.setdefault(path, []).append((owner, key))
        change(chance, *chance.choice(chance.choice(list(kinds.values()))))
    return mutant


def of_bytes(chance, data):
    at = chance.randrange(len(data))
    new = bytes([chance.choice([0, 1, 2, 128, 255, data[at] ^ 1, data[at] ^ 2])])
    return data[:at] + chance.choice([b"", new, new, new + data[at : at + 1]]) + data[at + 1 :]


def of_plain(chance, text):
    """Loses an edge or a rule, or gains one that is like it."""
    lines = [line.split("\t") for line in text.splitlines()]
    vertices = [line[1] for line in lines if line[0] == "vertex"]
    chosen = [at for at, line in enumerate(lines) if line[0] in ("edge", "rule")]
    if chosen:
        at = chance.choice(chosen)
        keyword, first, *rest = lines[at]
        if chance.random() < 0.5:
            del lines[at]
        elif keyword == "edge":
            lines.insert(at, [keyword, *chance.choices(vertices, k=2), *rest[1:]])
        else:
            lines.insert(at, [keyword, first, *rest[:-1]])
    return "".join("\t".join(line) + "\n" for line in lines)
