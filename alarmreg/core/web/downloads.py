"""Files for people to take away."""

import re
from collections.abc import Mapping

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from alarmreg.tabular.xlsx_writer import Sheet, workbook

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(name: str, content: bytes, content_type: str) -> HttpResponse:
    """A file download. What a file system or a header cannot take in its name becomes a dash."""
    disposition = content_disposition_header(True, re.sub(r"[^\w.-]+", "-", name)) or ""
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def workbook_download(name: str, sheets: Mapping[str, Sheet]) -> HttpResponse:
    return download(f"{name}.xlsx", workbook(sheets), XLSX)
