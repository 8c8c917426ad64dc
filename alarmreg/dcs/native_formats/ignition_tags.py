"""The tree of tags in an Ignition export, and what UDT instances inherit from their types."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from alarmreg.dcs.native_formats.base import MAX_DEPTH, MAX_ITEMS, MAX_KEPT_CHARACTERS
from alarmreg.dcs.native_formats.json_stream import JsonStream
from alarmreg.imports.findings import Findings, Location
from alarmreg.tabular import limits
from alarmreg.tabular.archives import Source

TAG_PROPERTIES = {"name", "tagType", "typeId", "enabled", "alarmEvalEnabled", "engUnit", "documentation", "tooltip"}
ALARM_PROPERTIES = {
    *("name", "mode", "setpointA", "priority", "enabled"),
    *("deadband", "deadbandMode", "timeOnDelaySeconds", "timeOffDelaySeconds"),
}
TYPES_FOLDER = re.compile(r"^(\[[^\]]*\])?(.*_types_/)?")

Properties = dict[str, Any]


@dataclass(slots=True)
class Node:
    """A tag, a folder, a UDT type or an instance, with only what the file says of it directly."""

    place: Location
    properties: Properties = field(default_factory=dict)
    alarms: list[Properties] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    def text(self, key: str) -> str:
        value = self.properties.get(key)
        return value if isinstance(value, str) else ""


class ResolvedTag(NamedTuple):
    """A tag with alarms, and all that it inherits."""

    place: Location
    path: str
    properties: Properties
    alarms: list[Properties]
    switches: tuple[Any, ...]  # its own `enabled` and `alarmEvalEnabled`, and those of whatever it is in
    lacks_a_type: bool  # so a property that is absent may not have its default


class TagTree:
    """The tags of all the files of one import."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.roots: list[Node] = []
        self.types: dict[str, Node] = {}  # by their path below `_types_`, in lower case
        self.nodes_read = 0
        self.nodes_resolved = 0

    def add_file(self, source: Source) -> None:
        stream = JsonStream(source)
        roots = self._read_nodes(stream, 1) if stream.peek() == "[" else [self._read_node(stream, 1)]
        if stream.peek():
            raise stream.damage("there is more after its end")
        self.roots += roots
        for root in roots:
            self._collect_types(root, "")

    def tags_with_alarms(self) -> Iterator[ResolvedTag]:
        for root in self.roots:
            yield from self._resolve([root], "", (), lacks_a_type=False, depth=1)

    def _read_nodes(self, stream: JsonStream, depth: int) -> list[Node]:
        return [self._read_node(stream, depth) for _ in stream.items()]

    def _read_node(self, stream: JsonStream, depth: int) -> Node:
        stream.peek()
        limits.check(depth, MAX_DEPTH, "levels of folders", stream.place)
        node = Node(Location(stream.name, stream.line, {}))
        for key in stream.keys():  # noqa: SIM118 (it is no dict)
            if key == "tags" and stream.peek() == "[":
                node.children = self._read_nodes(stream, depth + 1)
                continue
            value = stream.value()
            if key == "alarms" and isinstance(value, list):
                node.alarms = [_alarm(item) for item in value if isinstance(item, dict)]
            elif key in TAG_PROPERTIES and value is not None:
                node.properties[key] = _kept_value(value)
        self.nodes_read += 1 + len(node.alarms)
        limits.check(self.nodes_read, MAX_ITEMS, "tags and alarms", stream.name)
        return node

    def _collect_types(self, node: Node, folder: str) -> None:
        path = _joined(folder, node)
        if node.text("tagType") == "UdtType":
            self.types[_type_key(path)] = node
        else:
            for child in node.children:
                self._collect_types(child, path)

    def _resolve(
        self, layers: list[Node], folder: str, switches: tuple[Any, ...], *, lacks_a_type: bool, depth: int
    ) -> Iterator[ResolvedTag]:
        """The tags with alarms at and below one tag. `layers` all speak of that tag, and each overrides those before."""
        own = layers[-1]
        if own.text("tagType") == "UdtType":
            return
        path = _joined(folder, own)
        limits.check(depth, MAX_DEPTH, "levels of folders and types", own.place.file)
        types, has_all_types = self._types_of(layers, path)
        lacks_a_type = lacks_a_type or not has_all_types
        properties: Properties = {}
        alarms: dict[str, Properties] = {}
        members: dict[str, list[Node]] = {}
        for layer in [*types, *layers]:
            properties |= layer.properties
            for alarm in layer.alarms:
                alarms.setdefault(str(alarm.get("name", "")).lower(), {}).update(alarm)
            for child in layer.children:
                members.setdefault(child.text("name").lower(), []).append(child)
            self.nodes_resolved += 1 + len(layer.alarms)
        limits.check(self.nodes_resolved, MAX_ITEMS, "tags and alarms, with those of UDT instances", own.place.file)
        switches = (*switches, properties.get("enabled"), properties.get("alarmEvalEnabled"))
        if alarms:
            yield ResolvedTag(own.place, path, properties, list(alarms.values()), switches, lacks_a_type)
        for member in members.values():
            yield from self._resolve(member, path, switches, lacks_a_type=lacks_a_type, depth=depth + 1)

    def _types_of(self, layers: list[Node], path: str) -> tuple[list[Node], bool]:
        """An instance's type after those that it inherits from, and whether the export has them all."""
        type_id = ""
        for layer in layers:
            type_id = layer.text("typeId") or type_id
        types: list[Node] = []
        while type_id:
            found = self.types.get(_type_key(type_id))
            if found is None:
                message = (
                    f"The UDT {type_id[:100]!r} of {path[:100]!r} is not in the export. The alarms and settings that "
                    "the instance takes from it are not seen. Export the UDT definitions too, and send both files."
                )
                self.findings.warn(layers[-1].place, "", message, kind="missing type")
                return types, False
            types.insert(0, found)
            limits.check(len(types), MAX_DEPTH, "levels of folders and types", found.place.file)
            type_id = found.text("typeId")
        return types, True


def _alarm(written: Properties) -> Properties:
    alarm = {}
    for key in ALARM_PROPERTIES.intersection(written):
        if written[key] is not None:
            alarm[key] = _kept_value(written[key])
    return alarm


def _kept_value(value: Any) -> Any:
    """What is kept of a property. An empty dict stands for a binding, since only the fact that it is bound matters."""
    if isinstance(value, str):
        return value[:MAX_KEPT_CHARACTERS]
    return {} if isinstance(value, dict | list) else value


def _joined(folder: str, node: Node) -> str:
    name = "" if node.text("tagType") == "Provider" else node.text("name")
    path = "/".join(filter(None, [folder, name]))
    limits.check(len(path), MAX_KEPT_CHARACTERS, "characters in a tag's path", node.place.file)
    return path


def _type_key(path: str) -> str:
    return TYPES_FOLDER.sub("", path.lower())
