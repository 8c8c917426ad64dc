"""Rockwell's L5X export of a Logix controller: ALMA and ALMD tags, and tag-based alarm conditions."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from alarmreg.common.errors import InputError
from alarmreg.dcs.native_formats.base import (
    CHUNK_BYTES,
    MAX_ALARMS,
    MAX_DEPTH,
    MAX_ITEM_CHARACTERS,
    MAX_KEPT_CHARACTERS,
    ExportedAlarm,
    Flag,
    FormatReader,
    NoValue,
    Number,
    Value,
    enabled_unless_barred,
    flag,
    negated,
    number,
)
from alarmreg.imports.findings import Findings, Location
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition, fold
from alarmreg.tabular import encodings, limits
from alarmreg.tabular.archives import Source

ROOT = re.compile(r"<(!DOCTYPE\s+)?RSLogix5000Content\b")
LEVELS = {"HH": "HIHI", "H": "HI", "L": "LO", "LL": "LOLO"}
RATES = {"ROCPos": "ROC_POS", "ROCNeg": "ROC_NEG"}
DEFAULT_SEVERITY = "500"

Attributes = Mapping[str, str]


@dataclass(slots=True)
class Tag:
    """A tag of the controller or of a program, with the alarms that it holds."""

    name: str
    program: str
    description: str = ""
    instruction_alarms: list[ExportedAlarm] = field(default_factory=list)  # they work only while their logic is scanned
    conditions: list[tuple[Location, Attributes]] = field(default_factory=list)
    is_scanned: bool = True

    @property
    def full_name(self) -> str:
        return f"Program:{self.program}.{self.name}" if self.program else self.name


class L5xReader(FormatReader):
    """Rockwell L5X

    - An ALMA tag gives HIHI, HI, LO and LOLO, and `ROC_POS` and `ROC_NEG`†. A level that is off, with the default
      limit and severity, is not an alarm. The on-delay is `MinDurationPRE` in ms†, or 0 for a level that does not use it.
    - An ALMD tag has the condition `TRIP`.
    - A tag-based alarm† has its `ConditionType` as the condition, if that is a limit which the tag has only once
      and its `Name` is not a limit. Otherwise it has its `Name`. `Used` says whether it is enabled. With a
      `TargetTag`, its limit is computed, except for a deviation.
    - A program's tag† is called `Program:Main.LI_1` if another tag with alarms has its name. Its ALMA and ALMD
      alarms count as disabled while the program or its task is inhibited, or if a whole controller's export has the
      program in no task.
    - `ProgDisable`, `OperDisable`, `ProgSuppress`, `OperSuppress` or `OperShelve` makes the alarm unavailable. These
      are commands and not states, so the file never ends a suppression or shelving that the journal shows.
    - Logic is not read, so the import cannot tell whether anything runs an ALMA or ALMD tag, or writes to a limit.
    - These alarms are not read: the older `ALM` instruction, an I/O module's own alarms, and those that are made of
      add-on instructions or kept in the operator interface (HMI).
    """

    title = "a Rockwell L5X export"
    journal_layout = "factorytalk"

    @staticmethod
    def recognises(head: str) -> bool:
        return head.lstrip().startswith("<") and bool(ROOT.search(head))

    def read(self, sources: Iterable[Source]) -> Iterator[ExportedAlarm]:
        """A program's tag goes by its own name, unless another tag with alarms has that name too."""
        for source in sources:
            tags = _Parser(source.name, self.findings).tags_with_alarms(source)
            uses = Counter(fold(tag.name) for tag in tags)
            for tag in tags:
                for alarm in _alarms_of(tag):
                    alarm.tag = tag.name if uses[fold(tag.name)] == 1 else tag.full_name
                    alarm.full_name = tag.full_name
                    alarm.values = {"description": tag.description, **alarm.values}
                    yield alarm


class _Parser:
    """Expat's handlers for one file. A document type is refused, so no entity can be declared, let alone expanded."""

    def __init__(self, name: str, findings: Findings) -> None:
        self.name = name
        self.findings = findings
        self.path: list[str] = []  # the open elements
        self.program = ""
        self.is_task_inhibited = False
        self.idle_programs: set[str] = set()
        self.scheduled_programs: set[str] = set()
        self.is_whole_controller = True
        self.lists_tasks = False
        self.tag: Tag | None = None
        self.tags: list[Tag] = []
        self.alarm_count = 0
        self.expat = expat.ParserCreate("utf-8")  # the text is decoded already, whatever the file declares
        self.expat.buffer_text = True
        self.expat.StartDoctypeDeclHandler = self._refuse_document_type
        self.expat.StartElementHandler = self._start
        self.expat.EndElementHandler = self._end

    def tags_with_alarms(self, source: Source) -> list[Tag]:
        fed = 0
        try:
            for text in encodings.text_chunks(source, CHUNK_BYTES):
                data = (text if fed else text.lstrip()).encode()
                self.expat.Parse(data)
                fed += len(data)
                unparsed = fed - self.expat.CurrentByteIndex
                limits.check(unparsed, MAX_ITEM_CHARACTERS, "characters in one XML tag", self._place_in_words())
            self.expat.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
            raise InputError(f"{self.name}, line {error.lineno}: {cause}. Export it again.") from error
        for tag in self.tags:
            tag.is_scanned = not tag.program or self._is_scanned(fold(tag.program))
        return self.tags

    def _is_scanned(self, program: str) -> bool:
        """A program runs only in a task. An export of a part of the controller may leave its task out."""
        if program in self.idle_programs:
            return False
        has_every_task = self.is_whole_controller and self.lists_tasks
        return program in self.scheduled_programs or not has_every_task

    def _place(self) -> Location:
        return Location(self.name, self.expat.CurrentLineNumber, {})

    def _place_in_words(self) -> str:
        return f"{self.name}, line {self.expat.CurrentLineNumber}"

    def _refuse_document_type(self, *_: object) -> None:
        raise InputError(f"{self._place_in_words()}: an L5X file has no DOCTYPE, and XML entities are not read.")

    def _start(self, element: str, attributes: Attributes) -> None:
        self.path.append(element)
        if len(self.path) > MAX_DEPTH:
            limits.check(len(self.path), MAX_DEPTH, "levels of elements", self._place_in_words())
        if self.tag:
            self._start_in_tag(self.tag, element, attributes)
        elif self.path[-2:] == ["Tags", "Tag"]:
            self.tag = Tag(attributes.get("Name", ""), self.program)
        else:
            self._start_outside_tags(element, attributes)

    def _start_outside_tags(self, element: str, attributes: Attributes) -> None:
        name = attributes.get("Name", "")
        if element == "Program":
            self.program = name
            if flag(attributes.get("Disabled")):
                self.idle_programs.add(fold(name))
        elif element == "Tasks":
            self.lists_tasks = True
        elif element == "Task":
            self.is_task_inhibited = bool(flag(attributes.get("InhibitTask")))
        elif element == "ScheduledProgram":
            self.scheduled_programs.add(fold(name))
            if self.is_task_inhibited:
                self.idle_programs.add(fold(name))
        elif len(self.path) == 1 and attributes.get("TargetType", "Controller") != "Controller":
            self.is_whole_controller = False
            message = "It is an export of only a part of the controller. Alarms in the rest will count as missing."
            self.findings.warn(self._place(), "", message)

    def _start_in_tag(self, tag: Tag, element: str, attributes: Attributes) -> None:
        if element == "AlarmAnalogParameters":
            self._add_instruction_alarms(tag, _analog_alarms(self._place(), attributes))
        elif element == "AlarmDigitalParameters":
            self._add_instruction_alarms(tag, [_digital_alarm(self._place(), attributes)])
        elif element == "AlarmCondition":
            tag.conditions.append((self._place(), attributes))
            self._count_alarms(1)
        elif self.path[-2:] == ["Tag", "Description"]:
            self.expat.CharacterDataHandler = self._add_to_description

    def _add_instruction_alarms(self, tag: Tag, alarms: list[ExportedAlarm]) -> None:
        tag.instruction_alarms += alarms
        self._count_alarms(len(alarms))

    def _count_alarms(self, more: int) -> None:
        self.alarm_count += more
        limits.check(self.alarm_count, MAX_ALARMS, "alarms in one import", self.name)

    def _add_to_description(self, text: str) -> None:
        if self.tag:
            self.tag.description = (self.tag.description + text).lstrip()[:MAX_KEPT_CHARACTERS]

    def _end(self, element: str) -> None:
        if element in ("Description", "LocalizedDescription"):  # of several languages, the first is taken
            self.expat.CharacterDataHandler = None
        elif element == "Program":
            self.program = ""
        elif self.tag and self.path[-2:] == ["Tags", "Tag"]:
            if self.tag.instruction_alarms or self.tag.conditions:
                self.tags.append(self.tag)
            self.tag = None
        self.path.pop()


def _alarms_of(tag: Tag) -> Iterator[ExportedAlarm]:
    for alarm in tag.instruction_alarms:
        if not tag.is_scanned:
            alarm.values = {**alarm.values, "enabled": False}
        yield alarm
    types = Counter(attributes.get("ConditionType") for _, attributes in tag.conditions)
    for place, attributes in tag.conditions:
        is_only_one_of_its_type = types[attributes.get("ConditionType")] == 1
        condition, *others = _names_of_condition(attributes, is_only_one_of_its_type=is_only_one_of_its_type)
        yield ExportedAlarm(place, "", condition, _condition_settings(attributes), other_conditions=tuple(others))


def _analog_alarms(place: Location, parameters: Attributes) -> list[ExportedAlarm]:
    """The alarms of an ALMA tag. A level that is off and still has its default limit and severity is none."""
    alarms = []
    for level, condition in LEVELS.items():
        is_on = flag(parameters.get(f"{level}Enabled"))
        limit = number(parameters.get(f"{level}Limit"))
        severity = parameters.get(f"{level}Severity")
        is_untouched = limit in (0, None) and severity in (DEFAULT_SEVERITY, None)
        if is_untouched and not is_on:
            continue
        values = _states(parameters, is_on, level)
        values["setpoint"] = limit
        values["priority"] = severity
        values["on_delay_s"] = _minimum_duration_s(parameters, level)
        values["deadband"] = number(parameters.get("Deadband"))
        alarms.append(ExportedAlarm(place, "", condition, values))
    for rate, condition in RATES.items():
        if limit := number(parameters.get(f"{rate}Limit")):
            period = number(parameters.get("ROCPeriod"))  # a period of 0 switches both rates off
            values = _states(parameters, period > 0 if isinstance(period, float) else period, rate)
            values["setpoint"] = limit
            values["priority"] = parameters.get(f"{rate}Severity")
            alarms.append(ExportedAlarm(place, "", condition, values))
    return alarms


def _minimum_duration_s(parameters: Attributes, level: str) -> Number:
    """The one on-delay of an ALMA tag, which each level may be set to go without."""
    applies = flag(parameters.get(f"{level}MinDurationEnable"))
    if applies is False:
        return 0.0
    return applies if isinstance(applies, NoValue) else _seconds(parameters.get("MinDurationPRE"))


def _digital_alarm(place: Location, parameters: Attributes) -> ExportedAlarm:
    """The alarm of an ALMD tag. It has no switch but its two commands to disable."""
    has_both_commands = "ProgDisable" in parameters and "OperDisable" in parameters
    values = _states(parameters, True if has_both_commands else None)
    values["priority"] = parameters.get("Severity")
    values["on_delay_s"] = _seconds(parameters.get("MinDurationPRE"))
    return ExportedAlarm(place, "", "TRIP", values, other_conditions=("",))


def _names_of_condition(attributes: Attributes, *, is_only_one_of_its_type: bool) -> list[str]:
    """What a register may call a tag-based alarm, the likeliest first: its name, or its type such as HI."""
    name = attributes.get("Name", "")
    kind = attributes.get("ConditionType", "")
    if not is_only_one_of_its_type or canonical_condition(name) in CONDITION_SPELLINGS:
        return [name]
    if canonical_condition(kind) in CONDITION_SPELLINGS:
        return [kind, name]
    return [name, kind, ""]


def _condition_settings(attributes: Attributes) -> dict[str, Value]:
    values = _states(attributes, flag(attributes.get("Used")))
    values["priority"] = attributes.get("Severity")
    values["on_delay_s"] = _seconds(attributes.get("OnDelay"))
    values["off_delay_s"] = _seconds(attributes.get("OffDelay"))
    kind = attributes.get("ConditionType", "")
    is_discrete = kind.upper().startswith("TRIP") and attributes.get("Expression", "=").startswith("=")
    if not is_discrete:
        follows_a_tag = attributes.get("TargetTag") and not kind.upper().startswith("DEV")
        values["setpoint"] = NoValue.COMPUTED if follows_a_tag else number(attributes.get("Limit"))
        values["deadband"] = number(attributes.get("Deadband"))
    return values


def _states(attributes: Attributes, is_on: Flag, level: str = "") -> dict[str, Value]:
    """Whether an alarm is enabled, suppressed and shelved.

    The file has the commands to suppress and to shelve, not the states. One that is not set observes nothing.
    """
    disabled_by = [flag(attributes.get("ProgDisable")), flag(attributes.get("OperDisable"))]
    is_suppressed = flag(attributes.get("ProgSuppress")) or flag(attributes.get("OperSuppress"))
    return {
        "enabled": enabled_unless_barred(is_on, *map(negated, disabled_by)),
        "suppressed": is_suppressed or None,
        "shelved": flag(attributes.get(f"{level}OperShelve")) or None,
    }


def _seconds(milliseconds: str | None) -> Number:
    value = number(milliseconds)
    return value / 1000 if isinstance(value, float) else value
