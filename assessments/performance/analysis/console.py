"""Everything that is shown of one console over one range."""

from collections.abc import Iterable, Mapping

from alarmreg.journal.events import Journal, Span
from alarmreg.names import NO_ALIASES, AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.performance.analysis.covered import period_start
from assessments.performance.analysis.history import History
from assessments.performance.analysis.measures import Measures
from assessments.performance.analysis.window import DEFAULT_THRESHOLDS
from assessments.performance.evidence import Figures


class Analysis:
    def __init__(
        self,
        journal: Journal,
        *,
        within: Span | None = None,
        thresholds: Thresholds = DEFAULT_THRESHOLDS,
        aliases: Mapping[str, str] = NO_ALIASES,
        registered: Iterable[AlarmKey] = (),
    ) -> None:
        self._history = History(journal, thresholds, aliases, registered)
        covered = self._history.coverage
        if within:
            covered = covered.inside(Span(period_start(within.start), period_start(within.end)))
        self._measures = Measures(self._history, covered)

    @property
    def figures(self) -> Figures:
        return self._measures.figures
