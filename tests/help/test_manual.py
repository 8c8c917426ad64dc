"""The manual's own text: every link and picture leads somewhere, and every page can be found."""

import re
from urllib.parse import urldefrag

import pytest
from django.conf import settings
from django.contrib.staticfiles import finders

from assessments.help import pages
from assessments.help.rendering import page_url
from assessments.help.topics import TOPICS

ROOT = settings.MANUAL_FOLDER.parent


def addresses():
    found = set()
    for name in pages.page_names():
        page = pages.page(name)
        found.add(page.url)
        found.update(f"{page.url}#{section.anchor}" for section in page.sections)
    return found


@pytest.mark.parametrize("name", pages.page_names())
def test_each_link_leads_to_a_page_or_a_heading(name):
    links = {link for section in pages.page(name).sections for link in section.links}
    assert links - addresses() == set()


def test_each_topic_of_a_page_exists():
    wanted = set()
    for topic in TOPICS:
        name, anchor = urldefrag(topic)
        wanted.add(f"{page_url(name)}#{anchor}".rstrip("#"))
    assert wanted - addresses() == set()


@pytest.mark.parametrize("file", ["README.md", "CONTRIBUTING.md"])
def test_links_into_the_manual_lead_somewhere(file):
    links = re.findall(r"\]\(docs/([\w/-]+)\.md(#[\w-]+)?\)", (ROOT / file).read_text(encoding="utf-8"))
    assert links
    assert {page_url(name) + anchor for name, anchor in links} - addresses() == set()


def test_the_contents_list_every_page_once_under_its_title():
    entries = [entry for part in pages.contents().values() for entry in part]
    others = [name for name in pages.page_names() if name != "index"]
    assert sorted(entry.url for entry in entries) == sorted(map(page_url, others))
    assert [entry.title for entry in entries] == re.findall(r"^- \[(.+?)\]", pages.written_text("index"), re.MULTILINE)


def test_each_picture_is_shown_with_a_description_and_is_served():
    shown = set()
    for name in pages.page_names():
        for section in pages.page(name).sections:
            shown.update(re.findall(r'<img src="/static/([^"]+)" alt="[^"]+"', section.html))
    assert shown == {f"help/images/{file.name}" for file in (settings.MANUAL_FOLDER / "images").iterdir()}
    assert all(finders.find(file) for file in shown)
