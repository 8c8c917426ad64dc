"""A severity for each consequence category, by every route."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from alarmreg.core.services.revisions import revise
from alarmreg.imports.exports import COLUMNS, register_workbook
from alarmreg.register.models import policy_of
from alarmreg.register.philosophy_impact import impact_of
from alarmreg.register.policy import Policy
from alarmreg.register.services import adopt_philosophy
from alarmreg.register.severities import SEVERITY_FIELDS, in_agreement
from alarmreg.workshop import patterns
from alarmreg.workshop.services import workshops
from tests.factories import ALARM, import_text, make_alarm

RATED = {"Safety": "Minor", "Environment": "Major"}
NONE = ("", "", {})
SINGLE = ("Safety", "Severe", {})
SEVERAL = ("Environment", "Major", RATED)


def ranking(alarm):
    alarm.refresh_from_db()
    return alarm.latest.category, alarm.latest.severity, alarm.latest.severities


def agreed(held, **sent):
    values = in_agreement(sent, dict(zip(SEVERITY_FIELDS, held, strict=True)), Policy())
    return tuple(values[name] for name in SEVERITY_FIELDS)


def messages(job):
    return " ".join(warning["message"] for warning in job.result["warnings"])


@pytest.mark.parametrize(
    ("held", "sent", "expected"),
    [
        (NONE, {"severities": {"safety": "MINOR", "Environment": "major", "Production": ""}}, SEVERAL),
        (SINGLE, {"severities": RATED}, SEVERAL),
        (SINGLE, {"severities": RATED, "category": "Safety", "severity": "Severe"}, SEVERAL),
        (
            SINGLE,
            {"severities": {"Production": "Minor"}, "category": "Safety", "severity": "Severe"},
            ("Safety", "Severe", {"Safety": "Severe", "Production": "Minor"}),
        ),
        (
            NONE,
            {"severities": RATED, "severity": "Severe"},
            ("Unspecified", "Severe", {**RATED, "Unspecified": "Severe"}),
        ),
        (
            NONE,
            {"severities": {"Safety": "Severe", "Production": "TBD"}},
            ("Production", "TBD", {"Safety": "Severe", "Production": "TBD"}),
        ),
        (
            SEVERAL,
            {"severities": {"Safety": "Minor"}, "category": "Environment", "severity": "Major"},
            ("Safety", "Minor", {"Safety": "Minor"}),
        ),
        (SEVERAL, {"severity": "Severe"}, ("Environment", "Severe", {**RATED, "Environment": "Severe"})),
        (SEVERAL, {"severity": "Minor"}, ("Environment", "Minor", {**RATED, "Environment": "Minor"})),
        (SEVERAL, {"category": "Safety", "severity": "Severe"}, ("Safety", "Severe", {**RATED, "Safety": "Severe"})),
        (SEVERAL, {"severity": ""}, ("Environment", "", {})),
        (SEVERAL, {"severities": {}}, NONE),
        (SEVERAL, {"severities": {}, "category": "Safety", "severity": "Severe"}, SINGLE),
    ],
)
def test_the_single_severity_is_always_the_worst(held, sent, expected):
    assert agreed(held, **sent) == expected


def test_a_single_severity_cannot_hide_a_worse_one():
    with pytest.raises(ValidationError, match="Environment is rated Major"):
        agreed(SEVERAL, category="Safety", severity="Minor")


def test_rest_takes_the_set_and_the_filters_follow_its_worst(facilitator, console, api, site):
    client = api(facilitator)
    alarm = make_alarm(facilitator, console)
    url = f"/api/v1/sites/{site.slug}/alarms/"
    for wrong in ({"Safety": "Minor", "SAFETY": "Major"}, {" ": "Minor"}, {"a\0": "Minor"}, {"Safety": "x" * 41}, []):
        sent = {"revision": 1, "severities": wrong}
        assert client.patch(f"{url}{alarm.pk}/", sent, format="json").status_code == 400
    saved = client.patch(f"{url}{alarm.pk}/", {"revision": 1, "severities": RATED}, format="json").json()
    assert (saved["category"], saved["severity"], saved["severities"]) == SEVERAL
    assert [len(client.get(f"{url}?severity={name}").json()["results"]) for name in ("Major", "Minor")] == [1, 0]


def test_the_form_asks_for_each_category_and_keeps_what_it_did_not_show(facilitator, console, pages, site):
    client = pages(facilitator)
    alarm = make_alarm(facilitator, console, category="Environment", severity="Major")
    url = reverse("alarm-edit", args=[site.slug, alarm.pk])
    form = {**ALARM, "console": console.pk}
    single = {"category": "Environment", "severity": "Major"}
    client.post(url, {**form, **single, "seen": 1, "severities:Safety": "Minor", "severities:Environment": ""})
    assert ranking(alarm) == SEVERAL
    assert 'name="severity"' not in client.get(url).text
    assert "Environment: <b>Major</b>" in client.get(alarm.get_absolute_url()).text
    client.post(url, {**form, "seen": 2, "notes": "Only this"})
    assert ranking(alarm) == SEVERAL
    late = client.post(url, {**form, "seen": 2, "severities:Production": "Severe"})
    assert '<option value="Severe" selected>' in late.text
    client.post(url, {**form, "seen": 3, "severities:Safety": "", "severities:Environment": ""})
    assert ranking(alarm) == NONE


def test_in_a_workshop_the_worst_gives_the_priority_and_is_copied(facilitator, console, pages, site):
    alarm = make_alarm(facilitator, console)
    other = make_alarm(facilitator, console, "LAH-2", severities={"Production": "Minor"})
    workshop = workshops.start_workshop(facilitator, name="Tanks", filters="")
    item = workshop.items.get(alarm=alarm)
    typed = {"severities:Safety": "Minor", "severities:Environment": "Major", "time_to_respond_min": "20"}
    client = pages(facilitator)
    matrix = client.get(reverse("workshop-matrix", args=[site.slug, workshop.pk, item.position]), typed)
    assert "gives <b>Medium</b>, for Major (Environment)" in matrix.text
    client.post(item.get_absolute_url(), {**ALARM, **typed, "priority": "", "seen": 1})
    assert (ranking(alarm), alarm.latest.priority) == (SEVERAL, "Medium")
    assert patterns.pattern_of(alarm)["severities"] == RATED
    workshops.copy_alarm(facilitator, workshop.items.get(alarm=alarm), seen=2, targets=[(other, 1)])
    assert ranking(other) == SEVERAL


@pytest.mark.parametrize(
    "headers",
    [
        "Safety Severity,Environment Severity,Production Severity",
        "Severity (People),Severity (Environment),Severity (Assets)",
        "Personnel,Environmental,Cost",
        "Sev - H&S,Environmental Impact,FINANCIAL_SEVERITY",
    ],
)
def test_a_column_for_each_category_is_read_as_teams_write_it(facilitator, site, headers):
    text = f"tag,{headers}\nLAH-1,minor,Major,None\nLAH-2,Minor,-,Minor\n"
    assert import_text(facilitator, text).error == ""
    assert ranking(site.alarms.get(tag="LAH-1")) == SEVERAL
    assert site.alarms.get(tag="LAH-2").latest.severities == {"Safety": "Minor", "Production": "Minor"}
    for again in (text, register_workbook(site, site.alarms.all())):
        assert import_text(facilitator, again).result["to_write"] == 0


def test_a_site_has_its_own_categories_and_an_unknown_severity_is_the_worst(approver, site):
    content = Policy(categories=("Safety", "Production", "Food safety")).model_dump()
    adopt_philosophy(approver, content=content, seen=1, reason="One more")
    text = "tag,Severity,Cost,Production,Severity (Food safety)\nA,Minor,Minor,Major,Minor\nB,,Severe,,TBD\n"
    job = import_text(approver, text)
    rated = {"Cost": "Minor", "Production": "Major", "Food safety": "Minor"}
    assert ranking(site.alarms.get(tag="A")) == ("Production", "Major", rated)
    assert ranking(site.alarms.get(tag="B"))[:2] == ("Food safety", "TBD")
    for warning in ("so Major is taken instead", "no severity 'TBD'", "no category 'Cost'"):
        assert warning in messages(job)
    for again in (text, register_workbook(site, site.alarms.all())):
        assert import_text(approver, again).result["to_write"] == 0


def test_columns_that_only_look_like_categories_stay_extra_fields(facilitator, site):
    import_text(facilitator, "tag,Severity (max),Cost,Safety,Env Severity\nLAH-1,Major,12000,Yes,3\n")
    alarm = site.alarms.get()
    assert ranking(alarm) == ("", "Major", {})
    assert alarm.latest.extra == {"Cost": "12000", "Safety": "Yes", "Env Severity": "3"}
    revise(facilitator, alarm, values={"extra": {"Safety Severity": "Severe"}}, seen=1)
    assert import_text(facilitator, register_workbook(site, site.alarms.all())).result["to_write"] == 0


def test_either_side_of_an_export_can_be_edited(facilitator, console):
    alarm = make_alarm(facilitator, console, severities=RATED)
    headers = [*COLUMNS, "severity:Safety", "severity:Environment"]
    row = {"tag": "LAH-1", "condition": "HI", "category": "Environment", "severity": "Severe"}
    for safety, environment, expected in (("Minor", "Major", "Severe"), ("Major", "Minor", "Major")):
        row |= {"severity:Safety": safety, "severity:Environment": environment}
        cells = [row.get(name, "") for name in headers]
        assert import_text(facilitator, f"{','.join(headers)}\n{','.join(cells)}\n").error == ""
        assert ranking(alarm)[1] == expected


def test_the_philosophys_preview_counts_the_milder_ratings_too(facilitator, console, site):
    make_alarm(facilitator, console, severities=RATED)
    new = Policy(categories=("Environment",), severities=("Slight", "Severe", "Major"))
    assert [change.name for change in impact_of(site, policy_of(site), new).names] == ["Minor", "Safety"]
    reordered = Policy(severities=("Major", "Minor", "Severe"))
    assert "milder than Minor" in impact_of(site, policy_of(site), reordered).names[0].effect
