"""The master alarm database: the philosophy, the alarms and their revisions, and the tags seen in files."""

from alarmreg.register.models.alarms import (
    HAS_APPROVED_LIMITS,
    HAS_DRAFT,
    Alarm,
    AlarmQuerySet,
    AlarmRevision,
    Row,
    Split,
    alarms_with_tags,
    in_batches,
    splitting_a_claimed_tag,
    text_values,
)
from alarmreg.register.models.near_matches import MatchDecision, SeenTag
from alarmreg.register.models.philosophy import Philosophy, ever_highly_managed_classes, policy_of
from alarmreg.register.models.saved_filters import SavedFilter

__all__ = [
    "HAS_APPROVED_LIMITS",
    "HAS_DRAFT",
    "Alarm",
    "AlarmQuerySet",
    "AlarmRevision",
    "MatchDecision",
    "Philosophy",
    "Row",
    "SavedFilter",
    "SeenTag",
    "Split",
    "alarms_with_tags",
    "ever_highly_managed_classes",
    "in_batches",
    "policy_of",
    "splitting_a_claimed_tag",
    "text_values",
]
