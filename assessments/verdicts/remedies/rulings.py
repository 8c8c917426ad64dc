"""The steps that an approver can settle with a ruling, each with that ruling filled in."""

from datetime import datetime
from zoneinfo import ZoneInfo

from alarmreg.journal.events import PERIOD
from alarmreg.modes.names import mode_named
from assessments.verdicts.judge.observations import DESIGNABLE
from assessments.verdicts.judge.snapshot import PossibleRuling, Snapshot
from assessments.verdicts.remedies.steps import RulingDraft, Step


def alarm_ruling_draft(
    snapshot: Snapshot, kind: str, reason: str, start: datetime | None = None, end: datetime | None = None
) -> RulingDraft:
    console = snapshot.console.name
    return RulingDraft(kind=kind, console=console, alarm=snapshot.alarm.record_id, start=start, end=end, reason=reason)


def on_an_unknown_mode(snapshot: Snapshot) -> RulingDraft | None:
    """A ruling on the unit's mode, if it is only for want of one that a suppression may not be by design."""
    exposure = snapshot.exposure
    if snapshot.unit is None or exposure is None or not snapshot.alarm.suppressed_in_modes:
        return None
    if exposure.mode_now and not mode_named(exposure.mode_now, snapshot.alarm.suppressed_in_modes):
        return None
    unavailable = [observation for observation in snapshot.observed.values() if observation.is_unavailable]
    if not unavailable or any(observation.fact not in DESIGNABLE for observation in unavailable):
        return None
    suppressed_at = min(observation.at for observation in unavailable if observation.at)
    for possible in snapshot.possible_rulings:
        if possible.about == "unknown mode" and possible.start >= suppressed_at:
            return mode_ruling_draft(snapshot, possible.start)
    if exposure.mode_now:
        return None
    return mode_ruling_draft(snapshot, max(suppressed_at, exposure.unknown_since or suppressed_at))


def mode_ruling_draft(snapshot: Snapshot, start: datetime) -> RulingDraft:
    return RulingDraft(
        kind="mode",
        console=snapshot.console.name,
        unit=snapshot.unit.record_id if snapshot.unit else None,
        start=start,
        reason="The unit's mode was checked in the plant's own records.",
    )


def attestation(snapshot: Snapshot) -> RulingDraft:
    reason = "The console's full alarm database is rationalized and kept elsewhere."
    return RulingDraft(kind="attestation", console=snapshot.console.name, start=None, reason=reason)


def with_calm_ruling(text: str, snapshot: Snapshot) -> Step:
    """A step that offers a ruling that the console was calm, if the window leaves out a silence."""
    window = snapshot.console.window
    if window is None or not window.silences:
        return Step(text=text)
    silence = max(window.silences, key=lambda one: one.end - one.start)
    end = silence.end
    if end > window.end:
        end -= PERIOD  # it runs to the end of the latest covered period, which may be yet to come
    period = f"from {_local_time(silence.start, snapshot)} to {_local_time(end, snapshot)}"
    ruling = RulingDraft(
        kind="calm",
        console=snapshot.console.name,
        start=silence.start,
        end=end,
        reason="The export ran, and the console logged nothing.",
    )
    return Step(text=f"{text} If the console really was calm {period}, an approver can rule so.", ruling=ruling)


def step_for(possible: PossibleRuling, snapshot: Snapshot) -> Step:
    at = _local_time(possible.start, snapshot)
    if possible.about == "proof test":
        text = f"If the alarm's trips from {at} were its proof test, have an approver record an exclusion for them."
        ruling = alarm_ruling_draft(snapshot, "exclusion", "The trips of a proof test.", possible.start, possible.end)
    elif possible.about == "unknown mode":
        text = (
            f"From {at} the mode of {snapshot.alarm.mode_unit} is unknown, so the alarm's suppression counts against it. "
            "Have an approver record the mode that it was in."
        )
        ruling = mode_ruling_draft(snapshot, possible.start)
    elif possible.about == "lost return":
        text = (
            f"The journal never has the alarm's return. If it had returned by {at}, have an approver record a closure."
        )
        ruling = alarm_ruling_draft(
            snapshot, "closure", "The alarm had returned, and the journal lost that.", possible.start
        )
    else:
        text = (
            f"At {at} the journal ends a suppression, a shelve or a time out of service whose start it lacks, so all the "
            "time before counts. Have an approver record a closure for the last time that the alarm was in service."
        )
        ruling = alarm_ruling_draft(snapshot, "closure", "The alarm was in service until this time.", possible.start)
    return Step(text=text, ruling=ruling)


def snapshot_after_ruling(possible: PossibleRuling, snapshot: Snapshot) -> Snapshot:
    return snapshot.but(conduct=snapshot.conduct.model_copy(update=possible.conduct))


def _local_time(time: datetime, snapshot: Snapshot) -> str:
    return f"{time.astimezone(ZoneInfo(snapshot.time_zone)):%Y-%m-%d %H:%M}"
