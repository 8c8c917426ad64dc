from datetime import datetime

import polars as pl
from django.urls import reverse

from assessments.performance import exports
from tests.performance.journal import at, episode


def sheets(response):
    return pl.read_excel(response.content, sheet_id=0, raise_if_empty=False)


def test_the_workbook_has_the_figures_and_the_lists_in_the_sites_time(tanks, site, page):
    site.time_zone = "Europe/Berlin"
    site.save()
    book = sheets(page("console-workbook"))
    assert book["Figures"].filter(Figure="Peak in a period").select("Value", "Status").row(0) == (12, "missed")
    assert book["Bad actors"].select("Alarm: tag", "Annunciations").row(0) == ("FI-1", 4)
    assert book["Floods"]["From"].item() == datetime(2026, 6, 1, 6)  # noqa: DTZ001
    assert book["Range"]["Time zone of this workbook"].item() == "Europe/Berlin"


def test_one_table_exports_with_its_filters(tanks, api, auditor):
    address = reverse("api:performance-workbook", args=["works", tanks.pk])
    book = sheets(api(auditor, "read").get(address, {"table": "events", "tag": "PI-2"}))
    assert list(book) == ["Events", "Range"]
    assert book["Events"]["Event"].to_list() == ["shelve", "return", "alarm"]


def test_an_unknown_list_is_not_an_empty_one(load, page):
    load([episode(at(1), "FI-1 HI", 2)[0]])
    assert "logs no returns" in sheets(page("console-workbook"))["Stale"]["Unknown"].item()


def test_too_many_rows_are_refused_with_advice(tanks, page, monkeypatch):
    monkeypatch.setattr(exports, "MAX_ROWS", 40)
    assert page("console-workbook", table="events").status_code == 302
    assert "Events has 46 rows, and a sheet takes 40. Shorten the range." in page("console").text
