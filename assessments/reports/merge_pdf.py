"""From blocks to one PDF.

Typst needs megabytes for each page of a document, so a report is set in parts, which are then bound together. The front
is set last, when the pages that it refers to are known, and the footers after that.
"""

import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ArrayObject, BooleanObject, NameObject, StreamObject, TextStringObject

from alarmreg.common.pdf import glyph_warnings, typeset
from assessments.reports.blocks import Block, shortened
from assessments.reports.pdf_tags import add_indirect_object, merge_tags, pdf_dictionary

TEMPLATES = Path(__file__).with_name("typst")
PAPERS = {"a4": "a4", "letter": "us-letter"}
DRAW_FOOTER = b"/Artifact BMC /Footer Do EMC\n"  # which a screen reader passes over


class Heading(NamedTuple):
    block: Block
    page: int  # from 0


class PdfBuilder:
    """Builds one PDF from a report's parts.

    Typst works in a thread of its own, so the caller can go on with other work between `add` and `bind`.
    """

    def __init__(self, paper: str, *, is_tagged: bool) -> None:
        self._paper = PAPERS[paper]
        self._is_tagged = is_tagged
        self._merged_parts: list[PdfReader] = []  # in the order of their pages
        self._characters: set[str] = set()
        self._typesetter = ThreadPoolExecutor(1)
        self._parts: list[tuple[list[Block], Future[PdfReader]]] = []
        self._writer = PdfWriter()
        self._headings: list[Heading] = []

    def close(self) -> None:
        self._typesetter.shutdown(cancel_futures=True)

    def add(self, blocks: Sequence[Block]) -> None:
        """Start to typeset a part that follows the front. It begins on a new page."""
        part = self._typesetter.submit(self._typeset, "report", blocks=blocks, roomy=False, pages={}, contents=[])
        self._parts.append((_heading_blocks(blocks), part))

    def bind(self) -> Iterator[float]:
        """Wait for each part and take its pages, giving the share that is done."""
        for done, (headings, future) in enumerate(self._parts, 1):
            part = future.result()
            self._headings += _headings(headings, part, self.pages)
            for page in part.pages:
                self._writer.add_page(page)
            self._merged_parts.append(part)
            yield done / len(self._parts)

    def finish(self, front: Sequence[Block], *, title: str, footer: str, attachments: Mapping[str, bytes]) -> bytes:
        writer = self._writer
        self._insert_front(front)
        footers = self._typeset("footers", text=footer, sections=self._section_of_each_page())
        self._add_footers(footers.pages)
        self._add_bookmarks()
        if self._is_tagged:
            merge_tags(self._merged_parts, writer)
        for name, data in attachments.items():
            self._attach(name, data)
        writer.add_metadata({"/Title": title, "/Creator": "alarmreg"})
        preferences = pdf_dictionary(DisplayDocTitle=BooleanObject(True))
        writer.root_object.update(pdf_dictionary(Lang=TextStringObject("en"), ViewerPreferences=preferences))
        writer.page_mode = "/UseOutlines"
        output = io.BytesIO()
        writer.write(output)
        return output.getvalue()

    @property
    def pages(self) -> int:
        return len(self._writer.pages)

    @property
    def warnings(self) -> list[str]:
        return glyph_warnings(self._characters)

    def _typeset(self, template: str, **content: Any) -> PdfReader:
        self._characters.update(json.dumps(content, ensure_ascii=False))
        tagged = self._is_tagged and template == "report"
        pdf = typeset(TEMPLATES / f"{template}.typ", {"paper": self._paper, **content}, tagged=tagged)
        return PdfReader(io.BytesIO(pdf))

    def _insert_front(self, blocks: Sequence[Block]) -> None:
        headings = _heading_blocks(blocks)
        pages = {}
        for block, page in self._headings:
            headings.append(block)
            pages[block["anchor"]] = page + 1
        listed = [heading for heading in headings if heading["listed"]]
        front = self._typeset("report", blocks=blocks, roomy=True, pages=pages, contents=listed)
        added = []
        for at, front_page in enumerate(front.pages):
            added.append(self._writer.insert_page(front_page, at))
        self._merged_parts.insert(0, front)
        later = []
        for block, page in self._headings:
            later.append(Heading(block, page + len(added)))
        self._headings = [*_headings(blocks, front, 0), *later]
        for added_page in added:
            self._resolve_links(added_page)

    def _resolve_links(self, page: PageObject) -> None:
        """Point each link at its page. Typst cannot link to another document, so it writes `page:12` as the address."""
        for annotation in page.annotations or ():
            link = annotation.get_object()
            number = int(link.pop("/A")["/URI"].removeprefix("page:"))
            target = self._writer.pages[number - 1]
            link[NameObject("/Dest")] = ArrayObject([target.indirect_reference, NameObject("/Fit")])

    def _section_of_each_page(self) -> list[str]:
        """For each page, the claim or console that it belongs to, so that a loose sheet can be placed."""
        starting_on = {}
        for block, page in self._headings:
            starting_on[page] = shortened(block["text"], 40) if block["level"] == 2 else ""
        sections = []
        section = ""
        for page in range(self.pages):
            section = starting_on.get(page, section)
            sections.append(section)
        return sections

    def _add_footers(self, footers: Iterable[PageObject]) -> None:
        """Put each footer on its page, as a form that is drawn first.

        `merge_page` would parse every page, and take longer than Typst.
        """
        draw = StreamObject()
        draw.set_data(DRAW_FOOTER)
        shared = add_indirect_object(self._writer, draw).indirect_reference
        for page, footer in zip(self._writer.pages, footers, strict=True):
            form: Any = footer["/Contents"]
            form.update(
                pdf_dictionary(Subtype=NameObject("/Form"), BBox=footer.mediabox, Resources=footer["/Resources"])
            )
            resources: Any = page["/Resources"]
            forms = pdf_dictionary(resources.get("/XObject", {}), Footer=form.clone(self._writer).indirect_reference)
            contents = ArrayObject([shared, page.raw_get("/Contents")])
            page.update(pdf_dictionary(Resources=pdf_dictionary(resources, XObject=forms), Contents=contents))

    def _add_bookmarks(self) -> None:
        parent = None
        for block, page in self._headings:
            is_chapter = block["level"] == 1
            item = self._writer.add_outline_item(
                title=block["text"], page_number=page, parent=None if is_chapter else parent, is_open=False
            )
            parent = item if is_chapter else parent

    def _attach(self, name: str, data: bytes) -> None:
        files: Any = self._writer.add_attachment(name, b"").pdf_object["/EF"]
        plain = StreamObject()
        plain.set_data(data)
        plain.update(files["/F"])
        files[NameObject("/F")] = add_indirect_object(self._writer, plain.flate_encode()).indirect_reference


def _heading_blocks(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if block["kind"] == "heading"]


def _headings(blocks: Sequence[Block], part: PdfReader, first_page: int) -> list[Heading]:
    """A part's headings with their pages, which Typst's own bookmarks give."""
    pages = _outline_pages(part.outline, part.get_destination_page_number)
    headings = []
    for block, page in zip(_heading_blocks(blocks), pages, strict=True):
        headings.append(Heading(block, first_page + page))
    return headings


def _outline_pages(outline: Iterable[Any], page_of: Callable[[Any], Any]) -> Iterator[int]:
    for item in outline:
        if isinstance(item, list):
            yield from _outline_pages(item, page_of)
        else:
            yield page_of(item)
