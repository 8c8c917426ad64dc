"""Asking for a replay or a plan, and for a plan again with a line struck or changed."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core import jobs
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.models import Job, Site, Upload
from alarmreg.core.services.uploads import save_upload
from alarmreg.core.validation.schemas import validated
from alarmreg.names import AlarmKey
from alarmreg.register.models import policy_of
from assessments.improvement.draft_designs import checked_design
from assessments.improvement.inputs import ChangedLine, DesignRow, DraftChoice, PlanRequest, ReplayRequest
from assessments.improvement.models import ConsolePlan, ConsoleReplay
from assessments.improvement.modes import RangeModes
from assessments.performance.console_range import ConsoleRange
from assessments.performance.links import range_parameters
from assessments.replay import Design, PlanLine, StruckLine


def request_replay(actor: Actor, console_range: ConsoleRange, request: ReplayRequest) -> ConsoleReplay:
    """Queue a replay of rows or of drafts. It changes nothing, so anyone who may read can ask."""
    _require_a_journal(actor, console_range)
    if request.drafts is not None:
        source = _drafts_in_words(actor.site, request.drafts)
    else:
        rows = request.rows or ()
        design_from_rows(console_range, rows)
        source = pluralize_count(len(rows), "typed change")
    return _queue_replay(actor, console_range, source, request.model_dump(mode="json"))


def request_file_replay(actor: Actor, console_range: ConsoleRange, files: "Sequence[File[Any]]") -> ConsoleReplay:
    """Queue a replay of a design file."""
    actor.require(Ability.EDIT)
    _require_a_journal(actor, console_range)
    if len(files) > 1:
        raise InputError("Send the design as one file.")
    with transaction.atomic():
        uploads = save_upload(files)
        return _queue_replay(actor, console_range, uploads[0].name, None, uploads)


@transaction.atomic
def _queue_replay(
    actor: Actor, console_range: ConsoleRange, source: str, request: object, uploads: Sequence[Upload] = ()
) -> ConsoleReplay:
    console = console_range.console
    return ConsoleReplay.objects.create(
        site=actor.site,
        console=console,
        job=jobs.submit(actor, "replay", title=f"Replay of {console} under {source}", options={}, uploads=uploads),
        range_parameters=range_parameters(console_range),
        request=request,
        source=source,
    )


def _drafts_in_words(site: Site, choice: DraftChoice) -> str:
    words = "the waiting drafts" if choice.alarms is None else "the chosen drafts"
    if choice.workshop is not None:
        workshop = site.workshops.filter(pk=choice.workshop).first()
        if workshop is None:
            raise InputError(f"The site has no workshop {choice.workshop}.")
        words += f" of the workshop {workshop}"
    return f"{words} from today" if choice.today else words


def design_from_rows(console_range: ConsoleRange, rows: Sequence[DesignRow]) -> Design:
    modes = RangeModes(console_range)
    changes = []
    for number, row in enumerate(rows, 1):
        try:
            changes.append(modes.change_for(row))
        except InputError as error:
            raise InputError(f"Row {number}, {row.tag}: {error}") from None
    return checked_design(changes, console_range.policy)


def request_plan(actor: Actor, console_range: ConsoleRange, request: PlanRequest) -> ConsolePlan:
    """Queue a new plan, which takes the place of the console's last once it is made."""
    actor.require(Ability.EDIT)
    _require_a_journal(actor, console_range)
    design_from_rows(console_range, [line.change for line in request.fixed])
    console = console_range.console
    with write_transaction(actor, Ability.EDIT):
        plan = ConsolePlan.objects.create(
            site=actor.site,
            console=console,
            job=jobs.submit(actor, "plan", title=f"Plan of {console}", options={}),
            range_parameters=range_parameters(console_range),
            request=request.model_dump(mode="json"),
        )
        log(actor, "asked for", plan)
        return plan


def line_of(plan: ConsolePlan, number: int) -> PlanLine:
    if plan.content is None:
        raise ConflictError("This plan has not been made, so it has no lines.")
    if not 1 <= number <= len(plan.result.lines):
        raise InputError(f"The plan has no line {number}.")
    return plan.result.lines[number - 1]


def with_lines_struck(plan: ConsolePlan, numbers: Sequence[int]) -> PlanRequest:
    """The plan's request, with the work of these lines ruled out. Other work on their alarms may take its place."""
    if not numbers:
        raise InputError("Choose at least one line.")
    struck = list(plan.options.struck)
    alarms = set()
    for number in numbers:
        line = line_of(plan, number)
        struck.append(StruckLine(tag=line.change.tag, condition=line.change.condition, work=line.work))
        alarms.add(AlarmKey(line.change.tag, line.change.condition))
    return _with(plan, struck=list(dict.fromkeys(struck)), fixed=_fixed_on_others(plan, alarms))


def with_line_changed(plan: ConsolePlan, line: ChangedLine) -> PlanRequest:
    """The plan's request, with this line in place of all other work on its alarm."""
    others = _fixed_on_others(plan, {AlarmKey(line.change.tag, line.change.condition)})
    return _with(plan, fixed=[*others, line])


def with_alarm_restored(plan: ConsolePlan, alarm: AlarmKey) -> PlanRequest:
    """The plan's request, without what people struck or changed on this alarm."""
    policy = policy_of(plan.site)
    struck = []
    for line in plan.options.struck:
        if policy.key(line.tag, line.condition) != policy.key(*alarm):
            struck.append(line)
    return _with(plan, struck=struck, fixed=_fixed_on_others(plan, {alarm}))


def _fixed_on_others(plan: ConsolePlan, alarms: set[AlarmKey]) -> list[ChangedLine]:
    policy = policy_of(plan.site)
    keys = {policy.key(*alarm) for alarm in alarms}
    others = []
    for line in plan.options.fixed:
        if policy.key(line.change.tag, line.change.condition) not in keys:
            others.append(line)
    return others


def _with(plan: ConsolePlan, **options: object) -> PlanRequest:
    newer = ConsolePlan.objects.filter(console=plan.console, pk__gt=plan.pk).exclude(job__status=Job.Status.FAILED)
    if newer.exists():
        raise ConflictError("Someone has planned again since this plan was made. Make your change on the latest.")
    current: Mapping[str, object] = dict(plan.options)
    return validated(PlanRequest, {**current, **options})


def _require_a_journal(actor: Actor, console_range: ConsoleRange) -> None:
    if console_range.site.pk != actor.site.pk:
        raise PermissionDenied("This console belongs to another site.")
    if why := console_range.why_unknown():
        raise InputError(why)
