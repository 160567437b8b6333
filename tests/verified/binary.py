"""Writes the body of a JSON certificate in the binary format, whatever its ids are."""


def number(value):
    return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + number(value // 128)


def numbers(*values):
    return b"".join(map(number, values))


def listed(items, write=number):
    return number(len(items)) + b"".join(map(write, items))


def optional(value):
    return number(0 if value is None else value + 1)


def names(table):
    return listed([it.encode() for it in table], lambda it: number(2 * len(it) + 1) + it)


class Deltas:
    """Writes each id as its distance from the one before."""

    def __init__(self, last=0):
        self.last = last

    def __call__(self, value):
        distance, self.last = value - self.last, value
        return number(2 * distance if distance >= 0 else -2 * distance - 1)


def claim(it):
    [(kind, content)] = it.items()
    if kind == "answers":
        return b"\0" + listed(content, lambda a: numbers(a["source"], a["target"], a["reachable"]))
    sides = (content.get(side) for side in ("sources", "targets"))
    written = b"".join(b"\0" if side is None else b"\1" + listed(side) for side in sides)
    return (b"\1" if kind == "no_pair_missing" else b"\2") + written


def scheme(productions):
    source, written = Deltas(), [number(len(productions))]
    for position, it in enumerate(productions):
        written += [number(it["symbol"]), optional(it.get("index")), source(it["source"])]
        written += [Deltas(it["source"])(it["target"])]
        written += [listed(it.get("parts", []), Deltas(position))]
    return b"".join(written)


def matrix(it):
    source, row_set = Deltas(), Deltas()

    def row(entry):
        return optional(entry.get("index")) + source(entry["source"]) + row_set(entry["set"])

    return numbers(it["symbol"], 1) + listed(it["rows"], row)


def separator(it):
    if it is None:
        return b"\0"
    member, sets = Deltas(), it["compact"]["sets"]
    written = [numbers(1, len(sets))]
    for position, own in enumerate(sets):
        written += [listed(own.get("members", []), member)]
        written += [listed(own.get("children", []), Deltas(position))]
    return b"".join(written) + listed(it["compact"]["matrices"], matrix)


def row_scheme(it):
    base, source = Deltas(), Deltas()

    def bound(own):
        return listed(own["before"]) + listed(own["after"]) + listed(own["within"])

    def lemma(own):
        words = listed(own["word"]) + listed(own["within"])
        if step := own["reason"].get("rewritten"):
            return words + numbers(1, step["by"], step["at"], step["then"])
        premises = own["reason"].get("fitted")
        return words + (b"\0" if premises is None else b"\2" + listed(premises))

    def node(own):
        return base(own["base"]) + number(own["symbol"]) + optional(own.get("index"))

    def link(own):
        ends = source(own["from"]) + Deltas(own["from"])(own["to"])
        return ends + optional(own.get("lemma")) + optional(own.get("index"))

    written = [listed(it["definitions"], lambda bounds: listed(bounds, bound))]
    written += [listed(it["lemmas"], lemma), listed(it["nodes"], node)]
    return b"".join(written) + listed(it["steps"], lambda links: listed(links, link))


def encode(body):
    rows = body.get("row_scheme")
    written = [b"\x89CFL\r\n\x1a\n", number(2 if rows else 1), b"\5graph"]
    written += [names(body[table]) for table in ("vertices", "symbols", "indexes")]
    written += [claim(body["claim"]), scheme(body["scheme"]), separator(body.get("separator"))]
    return b"".join(written) + (row_scheme(rows) if rows else b"") + b"\xffEND"
