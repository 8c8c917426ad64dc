"""Making reports, and reading them back."""

import io
import json
import re
from collections.abc import Sequence
from datetime import timedelta
from functools import cache, cached_property

import fastexcel
import time_machine
from django.utils import timezone
from pypdf import PdfReader

from alarmreg.core.jobs import run_now
from assessments.reports.services import request_report


class PageTexts(Sequence):
    """The text of each page. Reading one is slow, so that waits until a test asks for it."""

    def __init__(self, pages):
        self.numbers = range(len(pages))
        self.as_set = cache(lambda number: pages[number].extract_text())

    def read(self, number):
        return re.sub(r"\s+", " ", self.as_set(number))

    def lines(self):
        return [line for number in self.numbers for line in self.as_set(number).splitlines()]

    def __len__(self):
        return len(self.numbers)

    def __getitem__(self, index):
        if isinstance(index, slice):
            return [self.read(number) for number in self.numbers[index]]
        return self.read(self.numbers[index])


class Pdf:
    def __init__(self, content):
        self.content, self.reader = content, PdfReader(io.BytesIO(content))
        self.pages = PageTexts(self.reader.pages)

    @property
    def text(self):
        return " ".join(self.pages)

    @property
    def data(self):
        return json.loads(self.reader.attachments["report-data.json"][0])

    @cached_property
    def bookmarks(self):
        """The page of each, from 1."""
        flat = [item for entry in self.reader.outline for item in (entry if isinstance(entry, list) else [entry])]
        return {item.title: self.reader.get_destination_page_number(item) + 1 for item in flat}

    def under(self, bookmark):
        """The pages from this bookmark to the next."""
        first = self.bookmarks[bookmark]
        following = min((page for page in self.bookmarks.values() if page > first), default=len(self.pages) + 1)
        return " ".join(self.pages[first - 1 : following - 1])


class Made(Pdf):
    def __init__(self, actor, **choices):
        self.job = request_report(actor, **choices)
        self.result = run_now(self.job)
        self.report = actor.site.reports.get(job=self.job)
        with self.report.file.open("rb") as file:
            super().__init__(file.read())

    def sheet(self, name):
        with self.report.workbook.open("rb") as file:
            return fastexcel.read_excel(file.read()).load_sheet(name).to_polars().to_dicts()


def days_later(days):
    return time_machine.travel(timezone.now() + timedelta(days=days))
