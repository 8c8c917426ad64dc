"""What teams write under Status. Only a word that says so loads a record as approved: `Done` or `Active` does not."""

from alarmreg.core.models import Status
from alarmreg.tabular.text_parsers import header_key

WORDS = {
    Status.APPROVED: "Approved|Signed off|Authorised|Authorized",
    Status.RETIRED: "Retired|Deleted|Removed|Obsolete|Decommissioned",
    Status.DRAFT: "|Draft|New|Open|Proposed|In progress|Not started|Not approved|Unapproved|To do|TBD",
    Status.IN_REVIEW: "In review|Under review|For review|Pending|Pending approval|Awaiting approval|Submitted",
    Status.REJECTED: "Rejected",
    Status.DISCARDED: "Discarded",
}


def _statuses_by_key() -> dict[str, Status]:
    statuses = {}
    for status, words in WORDS.items():
        for word in words.split("|"):
            statuses[header_key(word)] = status
    return statuses


STATUSES = _statuses_by_key()


def status_named(text: str) -> Status | None:
    return None if "?" in text else STATUSES.get(header_key(text))
