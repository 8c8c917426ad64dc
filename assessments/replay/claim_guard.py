"""The planner's guard for a register: it puts each change to the same judge that makes the verdicts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import polars as pl

from alarmreg.names import AlarmKey, is_bad_value_condition
from alarmreg.register.policy import Policy
from alarmreg.register.tags import compare_tags, search_keys
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.analysis.definitions import COMPARISON_OF
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.analysis.window import WindowSpans
from assessments.kpis.results import AlarmStats, Window
from assessments.replay.design import Change
from assessments.replay.guard import ClaimStatus, Guard
from assessments.verdicts.judge import FAULTY, Judgement, Snapshot, judge
from assessments.verdicts.observations.entries import Identity


class AlarmsByTag:
    """Alarms of the register, to be found by the names that a journal has for them."""

    def __init__(self, alarms: Iterable[AlarmKey]) -> None:
        self._by_search_key = defaultdict(set)
        for alarm in alarms:
            for search_key in search_keys(alarm.tag):
                self._by_search_key[search_key].add(alarm)

    def of_tag(self, tag: str) -> Iterator[AlarmKey]:
        """Those whose tag this is, or may be."""
        for search_key in search_keys(tag):
            for alarm in self._by_search_key.get(search_key, ()):
                if compare_tags(tag, alarm.tag):
                    yield alarm

    def named(self, name: AlarmKey) -> set[AlarmKey]:
        """Those that a journal's name is, or may be."""
        found = set()
        for alarm in self.of_tag(name.tag):
            if Identity(alarm).may_be(name.condition):
                found.add(alarm)
        return found


class ClaimGuard(Guard):
    """The guard of one console.

    `claims` are the snapshots of its claims, by id, and `window` is the time that they rest on. An alarm that is
    `claimed_elsewhere` is not judged here, so it is not even delayed. `drafts` are snapshots of the claims as their
    waiting drafts have them, which a delay must suit too. `signals` are the alarms that decide when a protected alarm
    is suppressed, or which mode it is in.
    """

    def __init__(
        self,
        claims: Mapping[int, Snapshot],
        window: WindowSpans,
        highly_managed: Collection[AlarmKey],
        policy: Policy,
        claimed_elsewhere: Collection[AlarmKey] = (),
        *,
        drafts: Iterable[Snapshot] = (),
        signals: Iterable[AlarmKey] = (),
    ) -> None:
        self._claimed_elsewhere = claimed_elsewhere
        self._conducts: dict[tuple[Measures, AlarmStats, AlarmKey, Change], AlarmStats] = {}
        self._claims = claims
        self._window = window
        self._policy = policy
        self._claims_on: dict[AlarmKey, list[Snapshot]] = {}
        for snapshot in [*claims.values(), *drafts]:
            self._claims_on.setdefault(self._key(snapshot), []).append(snapshot)
        self._protected = AlarmsByTag([*self._claims_on, *highly_managed, *claimed_elsewhere])
        self._signals = AlarmsByTag(signals)

    def protects(self, alarm: AlarmKey) -> bool:
        return bool(self._protected.named(alarm))

    def is_relied_on(self, alarm: AlarmKey) -> bool:
        if is_bad_value_condition(alarm.condition):
            watched = [*self._protected.of_tag(alarm.tag), *self._signals.of_tag(alarm.tag)]
            if not all(is_bad_value_condition(other.condition) for other in watched):
                return True
        return bool(self._signals.named(alarm))

    def allows_delay(self, change: Change) -> bool:
        for alarm in self._protected.named(change.key(self._policy.condition_aliases)):
            if alarm in self._claimed_elsewhere:
                return False
            claims = self._claims_on.get(alarm, [])
            if change.on_delay_s and not claims:
                return False  # nothing here shows that the operator can spare the time
            if not all(_verdict_stands(snapshot, change) for snapshot in claims):
                return False
        return True

    def verdicts(self, logged: Measures, replayed: Measures, changes: Sequence[Change]) -> list[ClaimStatus]:
        if not self._claims:
            return []
        changed = defaultdict(list)
        for change in changes:
            for alarm in self._protected.named(change.key(self._policy.condition_aliases)):
                changed[alarm].append(change)
        is_measured = bool(changes) and self._holds_the_window(logged)
        new_kpis = self._window_kpis(replayed) if is_measured else {}

        statuses = []
        for pk, snapshot in self._claims.items():
            for change in changed[self._key(snapshot)]:
                snapshot = snapshot.with_longer_delays(change.on_delay_s, change.off_delay_s)
                case = (logged, snapshot.conduct, self._key(snapshot), change)
                if case not in self._conducts:  # the other lines of a plan do not bear on it
                    self._conducts[case] = self._conduct(snapshot, change, logged, replayed)
                snapshot = snapshot.but(conduct=self._conducts[case])
            if snapshot.console.window:
                snapshot = _with_window(snapshot, snapshot.console.window.model_copy(update=new_kpis))
            statuses.append(_status(pk, judge(snapshot)))
        return statuses

    def warnings(self, logged: Measures) -> list[str]:
        if self._claims and not self._holds_the_window(logged):
            return ["The range leaves out some of the verdicts' window, so the plan cannot tell which credits return."]
        return []

    def _key(self, snapshot: Snapshot) -> AlarmKey:
        return self._policy.key(snapshot.alarm.tag, snapshot.alarm.condition)

    def _holds_the_window(self, measures: Measures) -> bool:
        """Whether the planned range has all of the window. Events outside it may not have been read."""
        outside = CoveredTime(self._window.filled).without(measures.covered.spans)
        return bool(self._window.spans) and not outside.spans

    def _window_kpis(self, replayed: Measures) -> dict[str, object]:
        """The fields of `Window` that a replay changes."""
        is_planned_range = self._window.spans == replayed.covered.spans
        in_window = replayed if is_planned_range else Measures(replayed.history, CoveredTime(self._window.spans))
        fields: dict[str, object] = {"figures": in_window.figures}
        if self._window.filled != self._window.spans:
            fields["filled_figures"] = Measures(replayed.history, CoveredTime(self._window.filled)).figures
        return fields

    def _conduct(self, snapshot: Snapshot, change: Change, logged: Measures, replayed: Measures) -> AlarmStats:
        """The claimed alarm's conduct after a delay. What came from other names or consoles still counts.

        Good news counts only if the name is certainly this alarm's, and the whole window has been replayed.
        """
        key = change.key(self._policy.condition_aliases)
        holds_the_window = self._holds_the_window(logged)
        covered = CoveredTime(self._window.filled) if holds_the_window else logged.covered
        old = _stats(Measures(logged.history, covered), key)
        new = _stats(Measures(replayed.history, covered), key)
        if holds_the_window and key == self._key(snapshot):
            return _less(snapshot.conduct, old).plus(new)
        return snapshot.conduct.plus(_less(new, old))


def _stats(measures: Measures, key: AlarmKey) -> AlarmStats:
    history = measures.history
    is_own = pl.col("alarm").eq_missing(history.numbering.number(key))
    return AlarmStats(
        annunciations=measures.starting(history.episodes.filter(is_own)).height,
        chattered=not measures.starting(history.chatter.filter(is_own)).is_empty(),
        times_fleeting=measures.starting(history.fleeting.filter(is_own)).height,
        times_stale=measures.reaching(history.stale.filter(is_own)).height,
    )


def _less(whole: AlarmStats, part: AlarmStats) -> AlarmStats:
    """What `part` does not account for. Chatter is accounted for only if no other annunciation could have made it."""
    rest = {}
    for name in ("annunciations", "times_fleeting", "times_stale"):
        rest[name] = max(getattr(whole, name) - getattr(part, name), 0)
    chatter_is_accounted_for = part.chattered and not rest["annunciations"]
    return whole.model_copy(update={**rest, "chattered": whole.chattered and not chatter_is_accounted_for})


def _verdict_stands(snapshot: Snapshot, change: Change) -> bool:
    """Whether a delay costs the claim nothing, today and on a calm console, where no cap could conceal the loss."""
    for case in (snapshot, _on_a_calm_console(snapshot)):
        before = judge(case)
        after = judge(case.with_longer_delays(change.on_delay_s, change.off_delay_s))
        if change.on_delay_s and not _has_time_to_spare(after):
            return False
        if _uncapped_pfd(after) > _uncapped_pfd(before) or not _faults(after) <= _faults(before):
            return False
    return True


def _has_time_to_spare(judgement: Judgement) -> bool:
    """Whether the time that is left is known, and enough for the claim. Unknown is not enough."""
    if judgement.check("time_available").status != "pass" or judgement.budget.calculated is None:
        return False
    if judgement.available_min is None or judgement.required_min is None:
        return False
    return judgement.available_min >= judgement.required_min


def _uncapped_pfd(judgement: Judgement) -> float:
    """The PFD that the claim would support if every gate and cap passed."""
    calculated = judgement.budget.calculated
    return 1 if calculated is None else max(calculated, judgement.band.floor_pfd)


def _faults(judgement: Judgement) -> set[str]:
    return {check.id for check in judgement.checks if check.status in FAULTY}


def _on_a_calm_console(snapshot: Snapshot) -> Snapshot:
    window = snapshot.console.window
    if window is None:
        return snapshot
    calm = window.figures.model_copy(update=dict.fromkeys(COMPARISON_OF, 0))
    return _with_window(snapshot, window.model_copy(update={"figures": calm, "filled_figures": None}))


def _with_window(snapshot: Snapshot, window: Window) -> Snapshot:
    return snapshot.but(console=snapshot.console.but(window=window))


def _status(pk: int, judgement: Judgement) -> ClaimStatus:
    return ClaimStatus(
        claim=pk,
        tag=judgement.tag,
        condition=judgement.condition,
        scenario=judgement.scenario,
        outcome=judgement.outcome,
        claimed_pfd=judgement.claimed_pfd,
        supported_pfd=judgement.supported_pfd,
        reasons=judgement.reasons,
    )
