"""From a console's journal to the register, and to a workshop on its loudest alarms."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.services.revisions import PendingRevision, prepare_revision, write_revisions
from alarmreg.journal.shared_names import shared_name_warning
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm
from alarmreg.register.services import new_alarm
from alarmreg.workshop.models import Workshop
from alarmreg.workshop.services.workshops import create_workshop
from assessments.performance.console_range import ConsoleRange
from assessments.performance.shared_names import shared_descriptions
from assessments.performance.unregistered import (
    NAME,
    Placement,
    RegisterIndex,
    annunciated_alarms,
    draft_values,
    unregistered_alarms,
    with_descriptions,
)

DEFAULT_TOP = 10
MAX_TOP = 500
BAD_ACTORS_CHECKED = 20

Row = dict[str, Any]


@dataclass
class Registration:
    added: list[Alarm] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # a sentence for each


def register_from_journal(
    actor: Actor, study: ConsoleRange, keys: Sequence[AlarmKey] | None = None, *, near_matches_too: bool = False
) -> Registration:
    """Make a draft of each of these alarms that annunciated, or of all that are unregistered."""
    _require_editable_range(actor, study)
    if keys is None:
        rows = _by_key(unregistered_alarms(study))
    else:
        rows = _by_key(with_descriptions(study, annunciated_alarms(study)))
        if not keys:
            raise InputError("Choose at least one alarm.")
        if silent := [key for key in keys if key not in rows]:
            raise InputError(f"{silent[0]} did not annunciate on {study.console} in this range.")
        rows = {key: rows[key] for key in keys}

    with write_transaction(actor, Ability.EDIT):
        index = RegisterIndex(study)
        new: dict[AlarmKey, Row] = {}
        left_out = []
        for key, row in rows.items():
            placement = index.place(key)
            if placement.status == "new":
                new.setdefault(placement.key, row)
            elif placement.status == "near" and near_matches_too:
                new.setdefault(key, row)
            else:
                left_out.append(_why_not_added(key, placement))
        drafted = _create_drafts(actor, study, new)
        return Registration(drafted.added, [*left_out, *drafted.left_out])


def start_bad_actor_workshop(actor: Actor, study: ConsoleRange, *, top: int = DEFAULT_TOP, name: str = "") -> Workshop:
    """A workshop on the loudest alarms. Its remarks say which were registered for it, and which were left out."""
    _require_editable_range(actor, study)
    if not 1 <= top <= MAX_TOP:
        raise ValidationError({"top": f"Choose between 1 and {MAX_TOP} alarms."})
    rows = _by_key(with_descriptions(study, annunciated_alarms(study).head(top)))
    if not rows:
        raise InputError(f"No alarm annunciated on {study.console} in this range.")

    with write_transaction(actor, Ability.EDIT):
        index = RegisterIndex(study)
        new: dict[AlarmKey, Row] = {}
        for key, row in rows.items():
            placement = index.place(key)
            if placement.status == "new":
                new.setdefault(placement.key, row)
        drafted = _create_drafts(actor, study, new)

        counts, remarks = _counts_to_queue(rows, RegisterIndex(study))
        remarks += drafted.left_out
        for key, wordings in shared_descriptions(study).items():
            if key in rows:
                remarks.append(f"{shared_name_warning(key, wordings)} Split it before it is rationalized.")
        if not counts:
            raise InputError(" ".join(["None of these alarms can be queued.", *remarks[:DEFAULT_TOP]]))
        if drafted.added:
            added = pluralize_count(len(drafted.added), "alarm")
            remarks.insert(0, f"Added {added} to the register as drafts, with the journal's description and priority.")
        name = name or f"Top {len(rows)} of {study.console}"[:100]
        return create_workshop(actor, counts, name=name, bad_actors_first=True, top=len(rows), remarks=remarks)


def unregistered_bad_actors_remark(study: ConsoleRange) -> str:
    """A remark for a workshop that takes its queue from the register, if that lacks some of the loudest alarms."""
    if study.span is None:
        return ""
    loudest = annunciated_alarms(study).head(BAD_ACTORS_CHECKED)
    lacking = loudest.join(unregistered_alarms(study), on=NAME, how="semi", maintain_order="left")
    if lacking.is_empty():
        return ""
    return (
        f"The register of {study.console} lacks {lacking.height} of its {pluralize_count(loudest.height, 'loudest alarm')}: "
        f"{join_with_and(map(str, _by_key(lacking)))}. A workshop that is started from its Bad actors takes them in."
    )


def _require_editable_range(actor: Actor, study: ConsoleRange) -> None:
    actor.require(Ability.EDIT)
    if study.site.pk != actor.site.pk:
        raise PermissionDenied("This console belongs to another site.")
    if why := study.why_unknown():
        raise InputError(why)


def _by_key(alarms: pl.DataFrame) -> dict[AlarmKey, Row]:
    return {AlarmKey(row["tag"], row["condition"]): row for row in alarms.to_dicts()}


def _counts_to_queue(rows: dict[AlarmKey, Row], index: RegisterIndex) -> tuple[Counter[int], list[str]]:
    """How often each registered alarm annunciated, by its id, and a remark on each name that is not plainly one of them."""
    counts = Counter[int]()
    remarks = []
    for key, row in rows.items():
        placement = index.place(key)
        if placement.alarm_id and placement.status != "retired":
            counts[placement.alarm_id] += row["annunciations"]
            if placement.status == "near":
                remarks.append(f"{key} is not in the register, but may be {placement.key}, which is queued for it.")
        elif placement.status != "new":
            remarks.append(_why_not_added(key, placement))
    return counts, remarks


def _why_not_added(key: AlarmKey, placement: Placement) -> str:
    if placement.status == "retired":
        return f"{key} is left out: it is retired, and the change list asks for its removal."
    if placement.status == "registered":
        return f"{key} is left out: the register has it already."
    if placement.alarm_id:
        return f"{key} is left out: it may be {placement.key}, which the register has."
    return f"{key} is left out: its tag may be {placement.key}. An approver can settle that under Near matches."


def _create_drafts(actor: Actor, study: ConsoleRange, rows: dict[AlarmKey, Row]) -> Registration:
    done = Registration()
    changes: list[PendingRevision] = []
    for key, row in rows.items():
        values = draft_values(study, row["description"], row["priority"])
        try:
            changes.append(prepare_revision(new_alarm(actor.site, *key), values))
        except ValidationError as error:
            done.left_out.append(f"{str(key)[:100]} is left out. {' '.join(error.messages)}")
    write_revisions(actor, changes, reason=f"From the journal of {study.console}")
    done.added = [change.record for change in changes if isinstance(change.record, Alarm)]
    return done
