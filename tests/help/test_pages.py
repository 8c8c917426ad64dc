"""The manual as the site serves it."""

import re

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from assessments.help.rendering import render
from assessments.help.search import search

pytestmark = pytest.mark.django_db


def test_the_front_page_needs_no_login_and_leads_to_the_guides(client):
    front = client.get("/help/").text
    assert 'href="/help/guides/first-assessment/"' in front
    assert "Make a first assessment</h1>" in client.get("/help/guides/first-assessment/").text


def test_a_generated_table_is_filled_in(client):
    page = client.get("/help/reference/checks/").text
    assert "<code>proof_test</code>" in page
    assert ":::" not in page


@pytest.mark.parametrize("name", ["nothing", "guides", "../README", "guides/../glossary", "glossary.md"])
def test_only_the_manuals_pages_are_served(client, name):
    assert client.get(f"/help/{name}/").status_code == 404


def test_links_and_anchors_are_those_of_the_repository():
    text = "# Title\n\n[a](../glossary.md#t99) [b](claims.md) [c](#the-sites-own) [d](../index.md)\n\n## The site's own\n## Title\n"
    sections = render("guides/example", text)
    assert sections[0].links == (
        "/help/glossary/#t99",
        "/help/guides/claims/",
        "/help/guides/example/#the-sites-own",
        "/help/",
    )
    assert [section.anchor for section in sections] == ["title", "the-sites-own", "title-1"]


def test_markup_stays_text_and_no_style_is_written():
    (section,) = render("example", "# Title\n\n<script>x</script>\n\n| a |\n|--:|\n| 1 |\n")
    assert "&lt;script&gt;" in section.html
    assert '<td class="number">1</td>' in section.html
    assert "style" not in section.html


@pytest.mark.parametrize(
    ("question", "wanted"),
    [
        ("What is a LISIAF?", "/help/glossary/#safety-instrumented-alarm-function-siaf"),
        ("restoring a backup", "/help/guides/server/#back-up-and-restore"),
        ("can I shelve a zzzz alarm?", "/help/glossary/#shelved"),
        ("dcs_match", "/help/reference/checks/#dcs-matches-the-register"),
        ("bypass permit", "/help/reference/permits/#bypass-permits"),
    ],
)
def test_a_search_has_the_answer_among_its_first_three(question, wanted):
    assert wanted in [result.url for result in search(question)[:3]]


def test_a_search_marks_its_words_and_keeps_the_question_as_text(client):
    assert "<mark>LISIAF</mark>" in client.get("/help/", {"q": "lisiaf"}).text
    page = client.get("/help/", {"q": "<zzzz>( ["}).text
    assert "The manual has nothing on “&lt;zzzz&gt;( [”" in page


def test_a_term_is_known_by_its_name_and_its_abbreviation(client):
    terms = {term["heading"]: term for term in client.get("/help/terms.json").json()["terms"]}
    layer = terms["Independent protection layer (IPL)"]
    assert layer["names"] == ["Independent protection layer", "IPL"]
    assert layer["meaning"].startswith("A safeguard that can stop a scenario alone")


@pytest.mark.parametrize(
    ("route", "part"),
    [("workshops", "/help/guides/workshop/"), ("near-matches", "/help/reference/observations/#names")],
)
def test_a_page_links_to_its_part(auditor, pages, route, part):
    assert f'href="{part}"' in pages(auditor).get(reverse(route, args=["works"])).text


def test_a_check_on_a_claims_page_links_to_its_rule(claim, auditor, pages):
    page = pages(auditor).get(reverse("claim", args=["works", claim.pk])).text
    anchors = set(re.findall(r'href="/help/reference/checks/#([\w-]+)"', page))
    assert "proof-test-in-date" in anchors
    assert anchors <= set(re.findall(r'<h3 id="([\w-]+)"', pages(auditor).get("/help/reference/checks/").text))


def test_the_command_writes_the_manual_with_its_tables_and_overwrites_nothing(tmp_path):
    call_command("write_manual", tmp_path / "manual")
    assert "`proof_test`" in (tmp_path / "manual/reference/checks.md").read_text(encoding="utf-8")
    with pytest.raises(CommandError, match="cannot be made"):
        call_command("write_manual", tmp_path / "manual")
