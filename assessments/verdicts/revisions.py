"""The revision of each alarm, claim and scenario that the judge is shown."""

from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import Any, TypeVar

from django.db.models import F

from alarmreg.core.models import Record, Revision
from alarmreg.safety.questions import QUESTIONS
from assessments.verdicts.judge.snapshot import AlarmFacts, Approval, ClaimFacts, Facts, ScenarioFacts

FactsT = TypeVar("FactsT", bound=Facts)

# The columns that are read: the facts that the judge is shown, and what the rest of them are worked out from.
NEEDED = {
    *AlarmFacts.model_fields,
    *ClaimFacts.model_fields,
    *ScenarioFacts.model_fields,
    *QUESTIONS,
    *("console_id", "alarm_components", "response_components"),
    *("id", "number", "retires", "baseline", "author_id", "decided_by_id", "decided_at"),
}


class Revisions:
    """The revisions of record, or in their place those that are `proposed`, which are taken as approved."""

    def __init__(self, proposed: Iterable[tuple[Record, Revision]]) -> None:
        self.proposed = {(type(record), record.pk): revision for record, revision in proposed}
        self._loaded: dict[tuple[type[Record], int | None], SimpleNamespace] = {}

    def load(self, records: Sequence[Record]) -> None:
        """Read the revisions of records of one kind, as bare values, which are quicker to make than models."""
        if records:
            model = type(records[0])
            wanted = {record.approved_id or record.latest_id for record in records}
            rows = model.revision_model()._default_manager.filter(pk__in=wanted).order_by()
            names = [field.attname for field in rows.model._meta.fields]
            columns = [name for name in names if name in NEEDED]
            for row in rows.values(*columns, decider=F("decided_by__username")):
                revision = SimpleNamespace(**row, decided_by=row["decider"])
                self._loaded[model, revision.id] = revision

    def of(self, record: Record) -> Any:
        if self.is_proposed(record):
            return self.proposed[type(record), record.pk]
        return self._loaded.get((type(record), record.approved_id or record.latest_id)) or record.of_record

    def proposed_of(self, model: type[Record]) -> dict[int, Revision]:
        """The proposed revisions of one kind of record, by the record's id."""
        found = {}
        for (kind, pk), revision in self.proposed.items():
            if kind is model:
                found[pk] = revision
        return found

    def is_proposed(self, record: Record) -> bool:
        return bool(self.proposed) and (type(record), record.pk) in self.proposed

    def facts(self, model: type[FactsT], record: Record, **known: Any) -> FactsT:
        """Each field that is not `known` is the revision's field of the same name."""
        revision = self.of(record)
        stored = vars(revision) if revision else {}
        return model.model_validate({**stored, **known, "approval": self._approval(record, revision)})

    def _approval(self, record: Record, revision: Any) -> Approval:
        if self.is_proposed(record):
            return Approval(approved=True)
        if revision is None or record.approved_id is None:
            return Approval(revision=revision.number if revision else None)
        return Approval(
            revision=revision.number,
            approved=True,
            by=str(revision.decided_by),
            at=revision.decided_at,
            baseline=revision.baseline,
            by_author=revision.decided_by_id == revision.author_id,
        )
