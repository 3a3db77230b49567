"""Edges as people type them: `a -> b`, `a -- b 5`, `a - b`, and lists such as `a: b, c`."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from graphs._base.draft import Draft, Way
from graphs._base.errors import ReadError, unexpected
from graphs._base.fields import NUMBER, is_count
from graphs._base.labels import typed
from graphs._base.text import numbered_lines

_SIGN = r"<-{1,2}>|<=>|↔|-{1,2}>|=>|→|<-{1,2}|←|--|(?<=\s)[-–—>](?=\s)"
_ARROW = re.compile(rf"""("[^"]*"|\[[^\[\]]*\])|({_SIGN})""")
_STARTS = re.compile(rf"""(?:"[^"]*+"\s*|[^",;|\t]{{1,200}}?\t?)(?:{_SIGN})""")
_TIGHT_PAIRS = re.compile(r"\w+-\w+;?|(?:\w+-\w+[,;] ?){2,}\w+-\w+")
_COLON = re.compile(r"""("[^"]*"|[^\s:,;|"]+) ?:(?=\s|$|\[|(?<=\d:)[\d, ]+$)(.*)""")
_ITEM = re.compile(r"""(?:"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|[^,;])+""")
_WORD = re.compile(r"""(?:"[^"]*"|\([^()]*\)|\S)+""")
_MARKED_WEIGHT = re.compile(
    rf"(.*?\S) ?(?:[:=]|[(\[](?:(?:weight|w|cost|label) ?[=:])?) ?({NUMBER.pattern})[)\]]?"
)

Statement = tuple[int, str, str, list[str]]
"""A line's number, a node, the sign after it, and the items that follow the sign."""


def fits(text: str) -> bool:
    """Return whether the first lines are typed edges, and no table whose labels have dashes."""
    lines = [content for _, content in islice(_lines(text), _has_title(text), 200)]
    signed = [line for line in lines if not re.fullmatch(r"[^\s,;|:-]+;?", line)]
    if not signed:
        return False
    if all(map(_TIGHT_PAIRS.fullmatch, signed)):
        return all("," not in line and ";" not in line[:-1] for line in lines) or len(lines) == 1
    if all(colons := list(map(_COLON.fullmatch, signed))):
        heads = {found[1] for found in colons if found}
        items = {item for found in colons if found for item in re.findall(r"\w+", found[2])}
        tight = any(found and found[2][:1].isdigit() for found in colons)  # Or a time of day?
        once = len(heads) == len(signed) or all(len(line.split()) == 2 for line in signed)
        return once and (not tight or 2 * len(heads & items) > len(heads))
    if not all(map(_STARTS.match, signed)):
        return False
    # `Rock - Live,Jazz - Live` and `a--1 a--2` are rows of a table.
    dashed = not any(re.search("[<>←→↔]", line) for line in signed)
    tabled = all(re.search(r"[,|\t]|;.", line) for line in signed) and len(signed) > 1
    spaced = all(re.fullmatch(r"\S+--\S+ \S+--\S+.*|\S+--\S+ [^\d\s\[(]\S*", s) for s in signed)
    own_column = all(re.match(r"[^\t]+\t(--|-)\t", line) for line in signed)
    return not dashed or own_column or not (tabled or spaced)


def _has_title(text: str) -> bool:
    """Return whether a line such as `Edges:` or `5 7` stands above the arrows."""
    lines = [content for _, content in islice(_lines(text), 2)]
    if len(lines) < 2 or _cut(lines[0])[1] or not _cut(lines[1])[1]:
        return False
    return not re.fullmatch(r"[^\s:]*[^\s:\d][^\s:]*|.*[,;|\t].*", lines[0])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for line, content in numbered_lines(text):
        content = content.strip()
        if content and not content.startswith(("#", "%", "//")):
            yield line, re.split(r"\s(?:#|//)\s", content)[0].rstrip()


def read(text: str, draft: Draft) -> None:
    if title := _has_title(text):
        draft.warn(f"line {next(_lines(text))[0]} was taken for a title, and skipped")
    statements = list(_statements(islice(_lines(text), title, None)))
    heads = {head for _, head, _, _ in statements}
    statements = _parted(statements, heads)
    weighted = _ends_in_weights(statements, heads)
    places: dict[str, int] = {}
    for line, head, sign, items in statements:
        u = places.setdefault(_label(head, line), len(places))
        if weighted and len(items) == 2:
            items = [f"{items[0]}:{items[1]}"]
        for item in items:
            # `GO:7` is a label if other lines start with it, or with its like.
            marked = None if item in heads or item[-1] == '"' else _MARKED_WEIGHT.fullmatch(item)
            if marked and not weighted and ":" in head and item[-1].isdigit():
                marked = None
            v = places.setdefault(_label(marked[1] if marked else item, line), len(places))
            weight = draft.edge_attributes.parse(marked[2], line) if marked else None
            forward, back = sign[-1] in ">→", sign[0] in "<←"
            way = Way.UNSAID if sign == ":" else Way.ONE if forward != back else Way.BOTH
            draft.add(*((v, u) if back else (u, v)), way, weight)
    if not places:
        raise ReadError("expected edges such as a -> b, found none")
    draft.labels = typed(list(places), draft.warn)


def _label(text: str, line: int) -> str:
    if len(text) > 2 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1]
    if not text or re.search(r'["\[\]{}]', text):
        raise unexpected("a label, and perhaps a weight", text, line)
    return text


def _statements(lines: Iterator[tuple[int, str]]) -> Iterator[Statement]:
    chains: list[list[str]] = []
    for line, content in lines:
        if _TIGHT_PAIRS.fullmatch(content):
            content = content.replace("-", " - ")
        if (colon := _COLON.fullmatch(content)) and not _STARTS.match(content):
            yield line, colon[1], ":", _items(colon[2])
            continue
        # `a -> b, b -> c` is two statements, and `a -> b, c` is one.
        pieces = _ITEM.findall(content)
        for piece in pieces if all(_cut(piece)[1] for piece in pieces) else [content.rstrip(";")]:
            nodes, signs = _cut(piece)
            if not signs and (len(_WORD.findall(piece)) > 1 or len(pieces) > 1):
                raise unexpected("an edge such as a -> b", piece, line)
            if len(signs) > 1:
                if len(pieces) > 1 and piece not in pieces:
                    raise unexpected("one arrow, or a chain such as a -> b -> c", piece, line)
                chains.append(nodes)
            if not signs:
                yield line, nodes[0], ":", []
            for sign, (head, rest) in zip(signs, pairwise(nodes), strict=True):
                yield line, head, sign, _items(rest)
    arcs = {(nodes[0], node) for nodes in chains for node in nodes[1:]}
    starts = {nodes[0] for nodes in chains}
    linked = any(nodes[-1].lower() in ("null", "none", "nil") for nodes in chains)
    mutual = len(starts) == len(chains) > 2 and all((v, u) in arcs for u, v in arcs if v in starts)
    if linked or (mutual and any(v in starts for _, v in arcs)):
        raise ReadError(
            "it is unclear whether a -> b -> c is a path or lists the neighbours of a. "
            "Write one edge a line, or lists as a: b c"
        )


def _cut(piece: str) -> tuple[list[str], list[str]]:
    """Return the texts between the arrows that are not in quotes, and the arrows."""
    signs = [found for found in _ARROW.finditer(piece) if found[2]]
    bounds = [0, *(at for found in signs for at in found.span()), len(piece)]
    texts = [piece[start:end].strip() for start, end in zip(bounds[::2], bounds[1::2], strict=True)]
    return texts, [found[2] for found in signs]


def _items(text: str) -> list[str]:
    text = text.strip().rstrip(",;")
    if text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1]
    return [item.strip() for item in _ITEM.findall(text) if item.strip()]


def _parted(statements: list[Statement], heads: set[str]) -> list[Statement]:
    """Cut items at spaces too, unless labels have spaces: `a -> b c`, but `Oslo -> New York`."""
    spaced = [
        words
        for _, _, _, items in statements
        if len(items) == 1 and not _one_weighted_label(items[0])
        if len(words := _WORD.findall(items[0])) > 1
    ]
    phrases = any(len(_WORD.findall(head)) > 1 for head in heads)
    bare = {word.strip("'\"") for words in spaced for word in words}
    listed = all(sign == ":" for _, _, sign, _ in statements) or not heads.isdisjoint(bare)
    numbered = all(NUMBER.fullmatch(words[-1]) for words in spaced)
    parted = []
    for line, head, sign, items in statements:
        words = _WORD.findall(items[0]) if len(items) == 1 and items[0] not in heads else []
        if len(words) > 1 and not _one_weighted_label(items[0]):
            if not phrases and (listed or numbered):
                items = words
            elif phrases and numbered and not any(re.search(r"\s\d+$", name) for name in heads):
                items = items[0].rsplit(None, 1)
        parted.append((line, head, sign, items))
    return parted


def _one_weighted_label(item: str) -> bool:
    found = _MARKED_WEIGHT.fullmatch(item)
    return found is not None and not re.search(r"[:=(\[]", found[1])


def _ends_in_weights(statements: list[Statement], heads: set[str]) -> bool:
    """Return whether the second item after an arrow is a weight, and no second neighbour."""
    seconds = [items[1] for _, _, _, items in statements if len(items) == 2]
    longest = max((len(items) for _, _, _, items in statements), default=0)
    if longest != 2 or not all(map(NUMBER.fullmatch, seconds)):
        return False
    if not all(map(is_count, [*heads, *seconds])):
        return True
    if len(heads) < len(statements):  # In lists, a node starts one line.
        return True
    if all(sign == ":" for _, _, sign, _ in statements):
        return False
    arcs = {(head, item) for _, head, _, items in statements for item in items}
    if all((v, u) in arcs for u, v in arcs):
        return False
    raise ReadError(
        "it is unclear whether the last number of 1 -> 2 3 is a weight or a neighbour. "
        "Write a weight as 1 -> 2 (3), and neighbours as 1: 2 3",
        statements[0][0],
    )
