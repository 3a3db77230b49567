"""What the names of columns say."""

import re
from itertools import combinations

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W\d_]+")
_ENDS = (
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest "
    "origin/destination origin/dest sender/receiver sender/recipient"
)
_ENDS_OR_LABELS = "u/v i/j start/end tail/head parent/child subject/object"
_NUMBERED = "node vertex id name user person protein gene author character v"

WEIGHTS = ("weight", "weights", "value", "cost", "distance", "length", "strength", "count", "w")
ROW_NUMBER = re.compile(r"|id|index|idx|no|row|edge|link|unnamed0")
NO_WEIGHT = re.compile(
    r".*(time|timest.*|date|year|type|code|layer|class|category|label)"
    r"|t|ts|day|month|id|key|rel|relation|relationship|kind|group"
)
PEOPLE = re.compile(r"user|customer|person|author|actor|member|student|reviewer|player")
THINGS = re.compile(
    r"movie|anime|film|item|product|book|song|track|artist|group|event|tag|course|paper"
)
"""What people rate, buy or join: nodes of another kind, which are numbered afresh."""
_ROLES = (
    r".*(node|vertex|name|user|person|source|target|parent|child|friend|neighbou?rs?|student)"
    r"|from|to|who|whom|boss|prey"
)
DOER = re.compile(r".{3,}(er|or|ee|ed|ing)")
"""`caller` and `cited`, but also `Peter` and `Beijing`: it cannot show that a row is a header."""
ROLES = re.compile(f"{_ROLES}|{DOER.pattern}")
_NOUNS = (
    "city|town|country|airport|station|company|team|gene|protein|drug|disease|species|word|page"
    "|winner|loser|buyer|seller|supplier|teacher|mentor|advisor|manager|employee|predator"
)
KNOWN = re.compile(
    "|".join(
        [*WEIGHTS, _ROLES, _NOUNS, *(r.pattern for r in (ROW_NUMBER, NO_WEIGHT, PEOPLE, THINGS))]
    )
)
UNIT = re.compile(
    r"(?i)|-+|[(\[<].*[)\]>]|n/?a|none|units?|id|name|label|node|text|str(ing)?|int(eger|\d\d)?"
)
"""What a row of units or types has under the name of an end."""


def plain(name: str) -> str:
    """Return `From_Node_ID` as `from`, and `Length (km)` as `length`."""
    letters = re.sub(r"[(\[].*|[\W_]", "", name.lower())
    return re.sub(r"(?<=..)(nodeid|node|id|name|vertex)$", "", letters)


def named_ends(fields: list[str]) -> tuple[int, int, bool] | None:
    """Return the columns named as an edge's ends, and whether nodes might be named so too."""
    names = list(map(plain, fields[:500]))
    pairs = [pair.split("/") for pair in f"{_ENDS} {_ENDS_OR_LABELS}".split()]
    pairs += [[stem + a, stem + b] for stem in _NUMBERED.split() for a, b in ("12", "ab")]
    for at, (source, target) in enumerate(pairs):
        if source in names and target in names:
            return names.index(source), names.index(target), at >= _ENDS.count("/")
    return None


def surely_names_ends(fields: list[str]) -> bool:
    ends = named_ends(fields)
    return ends is not None and not ends[2]


def twins(fields: list[str]) -> list[tuple[int, int]]:
    """Return the columns whose names are a pair, as `city_a` and `city_b`, or `FromX` and `ToX`."""
    marks = [{*pair.split("/")} for pair in f"{_ENDS} start/end 1/2 a/b i/j".split()]
    words = [{word.lower() for word in _WORD.findall(field)} for field in fields[:30]]
    return [
        (left, right)
        for left, right in combinations(range(len(words)), 2)
        if words[left] & words[right] and words[left] ^ words[right] in marks
    ]
