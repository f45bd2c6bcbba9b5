"""YAML as plain data, with the line of every key. Nothing in the file is ever run."""

import re
from pathlib import Path
from typing import Any
from warnings import catch_warnings

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.events import CollectionEndEvent, CollectionStartEvent
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from siting.errors import InputError
from siting.readers.text import read_text

Location = tuple[str | int, ...]

MAX_CHARACTERS = 250_000
MAX_NESTING = 20
MAX_VALUES = 100_000  # with aliases spelt out
_STANDARD = "tag:yaml.org,2002:"
_PLAIN_TAGS = {
    _STANDARD + name for name in ("map", "seq", "str", "int", "float", "bool", "null", "timestamp", "merge", "value")
}


def read_yaml(path: Path) -> tuple[Any, dict[Location, int]]:
    """Return a file's content and the line of each place in it."""
    return parse_yaml(read_text(path, MAX_CHARACTERS), str(path))


def parse_yaml(text: str, label: str) -> tuple[Any, dict[Location, int]]:
    """Return a text's content and the line of each place in it. Keys are always texts."""
    text = text.replace("\xa0", " ")  # pasted from a web page or a word processor
    try:
        with catch_warnings(action="ignore"):
            _check_nesting(text, label)
            root = YAML(typ="safe", pure=True).compose(text)
    except InputError:
        raise
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise _syntax_error(error, text, label) from None
    builder = _Builder(label)
    return None if root is None else builder.build(root, ()), builder.lines


def _check_nesting(text: str, label: str) -> None:
    """Stop before the composer, which recurses, can run out of stack."""
    depth = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        depth += isinstance(event, CollectionStartEvent) - isinstance(event, CollectionEndEvent)
        if depth > MAX_NESTING:
            raise InputError(
                f"{label}, line {event.start_mark.line + 1}: the nesting is deeper than the limit of {MAX_NESTING}. "
                "Flatten it."
            )


def _syntax_error(error: Exception, text: str, label: str) -> InputError:
    mark = getattr(error, "problem_mark", None)
    problem = getattr(error, "problem", None) or str(error).splitlines()[0]
    line = text.split("\n")[mark.line] if mark and mark.line <= text.count("\n") else ""
    remedy = "Check the indentation, brackets and quotes there and just above"
    if re.search(r'"[^"]*\\', line):
        remedy = (
            "In double quotes a backslash starts an escape: write the path with forward slashes, or in single quotes"
        )
    elif "\t" in line:
        remedy = "Use spaces, not tabs"
    elif re.search(r"[:\[,-]\s*\*", line):
        remedy = "Put a pattern that starts with * in quotes"
    opened = getattr(error, "context_mark", None)
    begun = f", in what begins on line {opened.line + 1}" if opened and mark and opened.line != mark.line else ""
    return InputError(
        f"{label}{f', line {mark.line + 1}' if mark else ''}: this is not valid YAML ({problem}{begun}). {remedy}."
    )


class _Builder:
    def __init__(self, label: str) -> None:
        self.label, self.count = label, 0
        self.lines: dict[Location, int] = {}

    def error(self, node: Node, message: str) -> InputError:
        return InputError(f"{self.label}, line {node.start_mark.line + 1}: {message}")

    def build(self, node: Node, location: Location) -> Any:
        self.count += 1
        if self.count > MAX_VALUES or len(location) > MAX_NESTING:
            raise self.error(
                node,
                f"the aliases expand past the limit of {MAX_VALUES:,} values or {MAX_NESTING} levels. "
                "Write the entries out.",
            )
        if node.tag not in _PLAIN_TAGS:
            raise self.error(node, f"the tag {node.tag} is not allowed: a study file holds only data. Remove it.")
        self.lines.setdefault(location, node.start_mark.line + 1)
        if isinstance(node, MappingNode):
            return self.mapping(node, location)
        if isinstance(node, SequenceNode):
            return [self.build(item, (*location, index)) for index, item in enumerate(node.value)]
        return _scalar(node.value, str(node.tag).removeprefix(_STANDARD))

    def mapping(self, node: MappingNode, location: Location) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key.value, str):
                raise self.error(key, "a key must be a plain name. Check the brackets.")
            place = (*location, key.value)
            if key.value in own:
                raise self.error(
                    key,
                    f"the key '{key.value}' is repeated from line {self.lines[place]}. Keep one, or rename the other.",
                )
            self.lines[place] = key.start_mark.line + 1
            built = self.build(value, place)
            if key.tag != _STANDARD + "merge":
                own[key.value] = built
                continue
            for part in built if isinstance(built, list) else [built]:
                if not isinstance(part, dict):
                    raise self.error(key, "`<<` needs an alias of a mapping.")
                merged = part | merged
        return merged | own


def _scalar(text: str, kind: str) -> Any:
    if kind == "null":
        return None
    if kind == "bool":
        return text.lower() in ("true", "yes", "on", "y")
    try:
        return int(text) if kind == "int" else float(text) if kind == "float" else text
    except ValueError:  # .inf, 0x1f and the like are left for the schema to refuse
        return text
