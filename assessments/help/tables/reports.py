"""What each kind of report holds, from the docstring of the function that makes it."""

from assessments.help.tables.markdown import docstring
from assessments.reports.documents.audit import audit
from assessments.reports.documents.claim_report import claim_report
from assessments.reports.documents.performance import performance
from assessments.reports.models import Kind

MAKERS = {Kind.AUDIT: audit, Kind.DOSSIER: claim_report, Kind.PERFORMANCE: performance}


def contents() -> str:
    paragraphs = []
    for kind in Kind:
        _, _, holds = docstring(MAKERS[kind]).partition("\n\n")
        paragraphs.append(f"**{kind.label}.** {holds}")
    return "\n\n".join(paragraphs)
