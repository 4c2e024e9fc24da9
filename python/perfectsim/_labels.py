"""Users' labels may be any hashable objects, and the library's are text."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from ._types import Label


def _builtin(label: Label) -> Label:
    if isinstance(label, tuple):
        return tuple(map(_builtin, label))
    if isinstance(label, np.number | np.str_ | np.bool_):
        label = label.item()
    return int(label) if isinstance(label, float) and label.is_integer() else label


def is_default(index: Collection[Any]) -> bool:
    """Whether an index only counts from 0, as pandas has it do where nobody gave one."""
    return all(type(label) is int and label == place for place, label in enumerate(index))


class Labels:
    """The labels that one model's data have, each with a text of its own."""

    __slots__ = ("by_text", "texts")

    def __init__(self) -> None:
        self.texts: dict[Label, str] = {}
        self.by_text: dict[str, Label] = {}

    def add(self, label: Label) -> str:
        text = self.texts.get(label)
        if text is None:
            label = _builtin(label)
            text = str(label)
            # The number 1 and the text "1" are two labels.
            while text in self.by_text:
                text += "'"
            self.texts[label], self.by_text[text] = text, label
        return text

    def add_distinct(self, labels: Iterable[Label]) -> list[str]:
        texts = [self.add(label) for label in labels]
        seen = set()
        for text in texts:
            if text in seen:
                raise ValueError(f"the label {self.by_text[text]!r} occurs twice")
            seen.add(text)
        return texts

    def text(self, label: Label) -> str:
        """The text of a label that refers to a node, which need not exist."""
        return self.texts.get(label) or str(_builtin(label))

    def are_meant_by(self, index: Collection[Any]) -> bool:
        """Whether an index holds labels. A default one does only if the nodes are those numbers."""
        return not is_default(index) or (
            len(index) > 0 and all(place in self.texts for place in index)
        )

    def unlike_text(self) -> dict[str, Label]:
        """The labels that their texts do not give back."""
        return {text: label for text, label in self.by_text.items() if text != label}


def restored(listed: list[str] | tuple[int, int], by_text: dict[str, Label]) -> Sequence[Label]:
    """The library's labels as the user gave them."""
    if isinstance(listed, tuple):
        return range(*listed)
    return [by_text.get(text, text) for text in listed]


def as_numbers(labels: Sequence[Label]) -> Sequence[Label]:
    """Labels that a file wrote as plain numbers, as those numbers."""
    if not all(isinstance(label, str) for label in labels):
        return labels
    for kind in (int, float):
        try:
            numbers = [kind(str(label)) for label in labels]
        except ValueError:
            continue
        pairs = zip(numbers, labels, strict=True)
        if all(label in (str(number), f"{number:g}") for number, label in pairs):
            return numbers if len(set(numbers)) == len(numbers) else labels
    return labels
