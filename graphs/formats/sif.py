"""Cytoscape's SIF: `NODE RELATION NODE...`, or a node alone. Tabs, if any, part the fields."""

from graphs._base.draft import Draft, Way
from graphs._base.errors import unexpected
from graphs._base.labels import typed
from graphs._base.text import numbered_lines


def read(text: str, draft: Draft) -> None:
    places: dict[str, int] = {}
    delimiter = "\t" if "\t" in text else None
    for line, content in numbered_lines(text):
        words = [word.strip() for word in content.split(delimiter) if word.strip()]
        if not words or words[0].startswith("#"):
            continue
        if len(words) == 2:
            raise unexpected("a node, a relation and the nodes that it leads to", content, line)
        source = places.setdefault(words[0], len(places))
        for word in words[2:]:
            draft.add(source, places.setdefault(word, len(places)), Way.UNSAID)
    draft.labels = typed(list(places), draft.warn)
