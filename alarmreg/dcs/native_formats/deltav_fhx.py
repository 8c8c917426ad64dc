"""Emerson DeltaV's FHX export: modules, the classes that they inherit from, and their alarms."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from alarmreg.dcs.native_formats.base import (
    MAX_DEPTH,
    MAX_ITEMS,
    MAX_KEPT_CHARACTERS,
    ExportedAlarm,
    Flag,
    FormatReader,
    NoValue,
    Number,
    Value,
    enabled_unless_barred,
    flag,
    number,
)
from alarmreg.dcs.native_formats.fhx_syntax import QUOTED, Block, top_level_blocks
from alarmreg.imports.findings import Findings, Location
from alarmreg.tabular import limits
from alarmreg.tabular.archives import Source

START = re.compile(rf'(?:\s++|/\*.*?\*/)*+[A-Z][A-Z0-9_]++(?:\s++\w++=(?:"{QUOTED}"|[^\s{{}}"]++))*+\s*+\{{', re.DOTALL)
INNER_KINDS = frozenset({"ATTRIBUTE_INSTANCE", "VALUE", "FUNCTION_BLOCK", "WIRE"})
VALUE_FIELDS = frozenset({"CV", "REF", "UNITS", "PRIORITY_NAME", "ENAB", "INV", "LIMATTR", "ALMATTR"})
WIRED = {"REF": "a wire"}  # a wire overwrites the configured value, as a reference does

Fields = dict[str, str]  # of an attribute's VALUE


@dataclass(slots=True)
class Definition:
    """What a module, a class or a composite block says by itself. Attributes go by paths such as `AI1/HI_LIM`."""

    fields: Fields = field(default_factory=dict)
    attributes: dict[str, Fields] = field(default_factory=dict)
    alarms: list[str] = field(default_factory=list)  # the attributes that are alarms
    wired: set[str] = field(default_factory=set)
    blocks: dict[str, str] = field(default_factory=dict)  # each function block's definition, such as AI or PID

    @property
    def size(self) -> int:
        return 1 + len(self.attributes) + len(self.wired) + len(self.blocks)


class FhxReader(FormatReader):
    """Emerson DeltaV FHX

    - A `MODULE_INSTANCE` takes the values of its `MODULE_CLASS`, and can override them†. A `MODULE` stands alone†.
      Library templates are left out†. Within text, `""` is a quote†.
    - An alarm is an attribute with `PRIORITY_NAME` or `ENAB`. Its setpoint is the `CV` of the attribute that `LIMATTR`
      names. That attribute may be written `AI1$HI_LIM`†, or be in a composite block†.
    - The delays are `HI_DELAY_ON` and `HI_DELAY_OFF`. The deadband is `HI_HYS`† or `ALARM_HYS`, in percent. The units
      are those of `PV_SCALE`†, `IN_SCALE`† or `OUT_SCALE`. `HI_ENAB` at 0 disables the alarm†.
    - A value with `REF`, or at the end of a `WIRE`†, is computed.
    - The setpoint of an inverted alarm is unknown†. If a module is assigned to no controller, it is unknown whether
      its alarms are enabled†.
    - Expressions and other modules that write to a limit or to `ENAB` are not read.
    """

    title = "a DeltaV FHX export"
    journal_layout = "deltav"

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self.classes: dict[str, Definition] = {}
        self.composites: dict[str, Definition] = {}
        self.remembered = 0

    @staticmethod
    def recognises(head: str) -> bool:
        return bool(START.match(head))

    def read(self, sources: Iterable[Source]) -> Iterator[ExportedAlarm]:
        """A module is forgotten as soon as it is read, unless it comes before its class."""
        waiting = []
        for source in sources:
            self.warn_of_guessed_encoding(source)
            for block in top_level_blocks(source, INNER_KINDS):
                place = Location(source.name, block.line, {})
                name = block.fields.get("NAME", "").upper()
                if block.kind == "MODULE_CLASS":
                    self.classes[name] = self._remember(_definition(block), place)
                elif block.kind == "FUNCTION_BLOCK_DEFINITION":
                    self.composites[name] = self._remember(_definition(block), place)
                elif _is_a_plant_module(block):
                    module = _definition(block)
                    if self._lacks_its_class(module):
                        waiting.append((place, self._remember(module, place)))
                    else:
                        yield from self._alarms(place, module)
        for place, module in waiting:
            if self._lacks_its_class(module):
                self._warn_of_missing_class(place, module)
            yield from self._alarms(place, module)

    def _remember(self, definition: Definition, place: Location) -> Definition:
        self.remembered += definition.size
        limits.check(self.remembered, MAX_ITEMS, "attributes of classes and of modules before their class", place.file)
        return definition

    def _lacks_its_class(self, module: Definition) -> bool:
        name = _class_name(module)
        return bool(name) and name not in self.classes

    def _warn_of_missing_class(self, place: Location, module: Definition) -> None:
        message = (
            f"The class {_class_name(module)[:100]!r} of {module.fields['TAG'][:100]!r} is not in the export. The alarms "
            "and settings that the module takes from it are not seen. Export the class too."
        )
        self.findings.warn(place, "", message, kind="missing class")

    def _alarms(self, place: Location, own: Definition) -> Iterator[ExportedAlarm]:
        module = Module(own, self.classes.get(_class_name(own), Definition()), self.composites)
        for path in dict.fromkeys([*module.inherited.alarms, *own.alarms]):
            condition = path.rpartition("/")[2]
            other_conditions = ("",) if condition == "DISC_ALM" else ()
            yield ExportedAlarm(place, own.fields["TAG"], condition, module.settings(path), "", other_conditions)


@dataclass
class Module:
    """A module with all that it inherits."""

    own: Definition
    inherited: Definition
    composites: dict[str, Definition]

    def settings(self, alarm_path: str) -> dict[str, Value]:
        """The settings of one alarm. Those of the limit `AI1/HI_LIM` stand beside it, as `AI1/HI_DELAY_ON` does."""
        alarm = self.attribute(alarm_path)
        limit_path = _path(alarm.get("LIMATTR", ""))
        is_enabled = enabled_unless_barred(flag(alarm.get("ENAB")), self._is_running(), self._wired_switch(alarm_path))
        values: dict[str, Value] = {
            "description": self._field("DESCRIPTION"),
            "priority": alarm.get("PRIORITY_NAME"),
            "enabled": is_enabled,
        }
        source_path = limit_path or _path(alarm.get("ALMATTR", ""))
        if not source_path:
            return values
        stem = source_path.removesuffix("_LIM").removesuffix("_ACT")
        values["on_delay_s"] = self._number(f"{stem}_DELAY_ON")
        values["off_delay_s"] = self._number(f"{stem}_DELAY_OFF")
        values["enabled"] = enabled_unless_barred(is_enabled, self._switch(f"{stem}_ENAB"))
        if limit_path and not limit_path.endswith("DISC_LIM"):  # that is the state of a discrete input
            values |= self._limit_settings(limit_path, stem)
            if flag(alarm.get("INV")):  # the alarm is active while the limit is not passed
                values["setpoint"] = NoValue.UNKNOWN
        return values

    def _limit_settings(self, limit_path: str, stem: str) -> dict[str, Value]:
        block, slash, _ = limit_path.rpartition("/")
        deadband = self._number(f"{stem}_HYS")
        if deadband is None:
            deadband = self._number(f"{block}{slash}ALARM_HYS")
        return {
            "setpoint": self._number(limit_path),
            "units": self._units(block + slash),
            "deadband": deadband,
            "deadband_unit": "%" if isinstance(deadband, float) else None,
        }

    def _units(self, prefix: str) -> str | None:
        """The units of what a block measures. A controller's OUT_SCALE is its valve's."""
        block = prefix.removesuffix("/")
        definition = self.own.blocks.get(block) or self.inherited.blocks.get(block) or block.rpartition("/")[2]
        scales = ["PV_SCALE", "IN_SCALE"]
        if not definition.startswith(("PID", "FLC")):
            scales.append("OUT_SCALE")
        for scale in scales:
            if fields := self.attribute(prefix + scale):
                return fields.get("UNITS")
        return None

    def _field(self, key: str) -> str | None:
        return self.own.fields.get(key, self.inherited.fields.get(key))

    def _is_running(self) -> Flag:
        """A module that is assigned to no controller cannot be shown to run."""
        return NoValue.UNKNOWN if self.own.fields.get("CONTROLLER") == "" else None

    def _wired_switch(self, alarm_path: str) -> Flag:
        """A wire to the alarm's own ENAB field overwrites what is configured there."""
        return self._switch(f"{alarm_path}.ENAB")

    def _number(self, path: str) -> Number:
        fields = self.attribute(path)
        return NoValue.COMPUTED if "REF" in fields else number(fields.get("CV"))

    def _switch(self, path: str) -> Flag:
        fields = self.attribute(path)
        return NoValue.COMPUTED if "REF" in fields else flag(fields.get("CV"))

    def attribute(self, path: str) -> Fields:
        """An attribute's fields. The module overrides its class, and both override a composite block's own values."""
        fields: Fields = {}
        for definition, own_path in reversed(self._definitions_of(path)):
            if own_path in definition.wired:
                return WIRED
            override = definition.attributes.get(own_path, {})
            if "CV" in override:
                fields.pop("REF", None)
            fields |= override
        return fields

    def _definitions_of(self, path: str) -> list[tuple[Definition, str]]:
        """Each definition that may give the attribute, with its path there, from the module inwards."""
        found = [(self.own, path), (self.inherited, path)]
        block, _, rest = path.partition("/")
        name = self.own.blocks.get(block) or self.inherited.blocks.get(block)
        while rest and name in self.composites and len(found) < MAX_DEPTH:
            composite = self.composites[name]
            found.append((composite, rest))
            block, _, rest = rest.partition("/")
            name = composite.blocks.get(block)
        return found


def _is_a_plant_module(block: Block) -> bool:
    """Whether the block is a module of any kind, other than a template in the library."""
    is_template = block.fields.get("CATEGORY", "").startswith("Library") and not block.fields.get("PLANT_AREA")
    return "MODULE" in block.kind and "TAG" in block.fields and not is_template


def _class_name(module: Definition) -> str:
    return module.fields.get("MODULE_CLASS", "").upper()


def _path(written: str) -> str:
    """One spelling for `AI1/HI_LIM`, `AI1$HI_LIM` and `^/AI1/HI_LIM.CV`. A path into another module keeps its slashes."""
    path = written.strip().upper().replace("$", "/").removesuffix(".CV")
    return path if path.startswith("//") else path.lstrip("^/")


def _definition(block: Block) -> Definition:
    definition = Definition(block.fields)
    for child in block.children:
        path = _path(child.fields.get("NAME", ""))
        if child.kind == "FUNCTION_BLOCK":
            definition.blocks[path] = child.fields.get("DEFINITION", "").upper()
        elif child.kind == "WIRE":
            definition.wired.add(_path(child.fields.get("DESTINATION", "")))
        elif fields := _value_of(child):
            definition.attributes[path] = fields
            if "PRIORITY_NAME" in fields or "ENAB" in fields:
                definition.alarms.append(path)
    return definition


def _value_of(attribute: Block) -> Fields:
    """The fields of an attribute's VALUE that bear on alarms. An attribute without a VALUE overrides nothing."""
    fields = {}
    for value in attribute.children:
        for key in VALUE_FIELDS.intersection(value.fields):
            fields[key] = value.fields[key][:MAX_KEPT_CHARACTERS]
    return fields
