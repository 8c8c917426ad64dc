"""From a document to its PDF and its workbook."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple
from uuid import UUID

from alarmreg.common.formatting import pluralize_count
from alarmreg.tabular.xlsx_writer import workbook
from assessments.reports import blocks
from assessments.reports.attachment import ATTACHMENT, report_data
from assessments.reports.blocks import Block, Column, Table, shortened
from assessments.reports.merge_pdf import PdfBuilder
from assessments.reports.scope import ReportedClaim, ReportScope
from assessments.reports.sections import terms_and_methods
from assessments.reports.sections.consoles import ReportedRange


@dataclass(frozen=True)
class Document:
    """A report's content, ready to be rendered."""

    scope: ReportScope
    title: str
    subject: str
    period: str  # such as "as of 2026-07-10"
    headline: str
    front: Sequence[Block]  # what follows the title; only here can a page be referred to
    parts: Sequence[Iterable[Block]]  # set one at a time
    tables: Callable[[], Iterable[Table]]
    summary: Sequence[Block] = ()  # has the first page to itself
    cases: Sequence[ReportedClaim] = ()
    surveys: Sequence[ReportedRange] = ()
    notices: Sequence[str] = ()  # printed under the title
    is_tagged: bool = False  # for screen readers; it makes each page several times as slow to bind

    @property
    def warnings(self) -> list[str]:
        doubtful = sum(case.valid is None for case in self.cases)
        return [f"No valid verdict, and so no credit, for {pluralize_count(doubtful, 'claim')}."] if doubtful else []

    @property
    def name(self) -> str:
        return f"{self.title}: {self.subject}, {self.period}"

    @property
    def made(self) -> str:
        return f"{self.scope.local(self.scope.made_at):%Y-%m-%d %H:%M %Z} for {self.scope.author}"


class ReportFiles(NamedTuple):
    pdf: bytes
    workbook: bytes
    pages: int
    warnings: list[str]


def render_report(
    document: Document, report_id: UUID | None = None, progress: Callable[[float], None] = lambda share: None
) -> ReportFiles:
    with closing(PdfBuilder(document.scope.paper, is_tagged=document.is_tagged)) as builder:
        for done, part in enumerate(document.parts, 1):
            builder.add(list(part))
            progress(0.4 * done / len(document.parts))
        tables = _workbook(document)
        for share in builder.bind():
            progress(0.6 + 0.3 * share)
        kpis = {survey.console.name: survey.figures for survey in document.surveys}
        data = report_data(document.scope, document.name, document.cases, kpis, report_id)
        pdf = builder.finish(
            [*_opening(document), *document.front],
            title=document.name,
            footer=f"{document.title} · {shortened(document.subject, 60)} · {document.period}",
            attachments={ATTACHMENT: data.model_dump_json().encode()},
        )
        return ReportFiles(pdf, tables, builder.pages, [*builder.warnings, *document.warnings])


def _opening(document: Document) -> Iterable[Block]:
    return [blocks.one_page([*_title(document), *document.summary])] if document.summary else _title(document)


def _title(document: Document) -> Iterator[Block]:
    period = document.period[0].upper() + document.period[1:]
    yield blocks.title(document.title, document.subject, f"{period}. Made {document.made}.")
    if document.notices:
        yield blocks.warning(" ".join(document.notices))


def _workbook(document: Document) -> bytes:
    notices = [("Notice", notice) for notice in document.notices]
    about = [
        ("Report", document.name),
        ("Made", document.made),
        *notices,
        *terms_and_methods.provenance(document.scope, document.cases),
    ]
    tables = [*document.tables(), Table("About", [Column("Item"), Column("Value")], about)]
    return workbook({table.title: table.sheet() for table in tables})
