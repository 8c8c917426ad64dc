import pytest

from alarmreg.core.services.sites import save_console
from alarmreg.journal import store
from alarmreg.register.services import adopt_philosophy
from tests.factories import make_alarm
from tests.journal.storing import imported, named, native, span, stored, upload


def alarms(*names, **options):
    return native(
        *(f"2025-03-01T{hour:02}:00Z,{name.replace(' ', ',')},alarm" for hour, name in enumerate(names)), **options
    )


@pytest.fixture
def boilers(facilitator, console):
    boilers = save_console(facilitator, name="Boilers")
    make_alarm(facilitator, console, "LI-1")
    make_alarm(facilitator, boilers, "PI-2")
    return boilers


def test_the_console_named_at_import_comes_before_the_register_and_is_made_if_new(facilitator, console, boilers):
    imported(facilitator, alarms("LI-1 HI"), console="Jetty")
    imported(facilitator, alarms("PI-2 HI"), console=" jetty")

    assert sorted(stored(named("Jetty"), "tag")) == ["LI-1", "PI-2"]
    assert stored(console) == stored(boilers) == []


def test_a_rows_own_console_comes_first(facilitator, console, boilers):
    imported(
        facilitator, alarms("LI-1 HI BOILERS", "PI-2 HI ", header="time,tag,condition,console,event"), console="Tanks"
    )

    assert (stored(boilers, "tag"), stored(console, "tag")) == (["LI-1"], ["PI-2"])


def test_an_alarm_goes_to_its_console_in_any_spelling_or_else_to_its_tags(facilitator, console, boilers):
    make_alarm(facilitator, boilers, "LI-1", condition="LO")
    imported(facilitator, alarms("li-1 PVHIGH", "LI-1 Low", "PI-2 BADPV"))

    assert stored(console, "tag", "condition") == [("LI-1", "PVHIGH")]
    assert stored(boilers, "tag", "condition") == [("LI-1", "LOW"), ("PI-2", "BADPV")]


def test_an_event_for_a_tag_on_two_consoles_reaches_both(facilitator, console, boilers):
    make_alarm(facilitator, boilers, "LI-1", condition="LO")
    imported(facilitator, native("2025-03-01T00:00Z,LI-1,*,out_of_service"))

    assert stored(console, "kind") == stored(boilers, "kind") == ["out_of_service"]


def test_alarms_that_the_register_lacks_go_to_the_files_only_console(facilitator, console, boilers):
    entry = imported(facilitator, alarms("LI-1 HI", "XX-9 HI"))

    assert (stored(console, "tag"), stored(boilers), entry.summary["warnings"]) == (["LI-1", "XX-9"], [], [])


def test_in_a_file_of_several_consoles_they_count_on_each_but_cover_none(facilitator, console, boilers):
    entry = imported(facilitator, alarms("LI-1 HI", "PI-2 HI", "XX-9 HI"))

    assert (stored(console, "tag"), stored(boilers, "tag")) == (["LI-1", "XX-9"], ["PI-2", "XX-9"])
    assert store.coverage(console) == (span("2025-03-01 00:00", "2025-03-01 00:10"),)
    assert "XX-9" in entry.summary["warnings"][0]


def test_a_console_that_falls_silent_has_a_gap_although_the_file_has_none(facilitator, console, boilers):
    rows = [f"2025-03-0{day}T00:00Z,{tag},HI,alarm" for day, tag in enumerate(["LI-1", "PI-2", "LI-1"], 1)]
    entry = imported(facilitator, native(*rows))

    assert len(store.coverage(console)) == 2
    assert entry.summary["warnings"][0].startswith("Console Tanks: No rows from 2025-03-01")


def test_with_no_match_a_site_of_several_consoles_refuses_and_names_the_option(facilitator, boilers):
    job = upload(facilitator, alarms("XX-9 HI"))

    assert (job.status, job.result) == ("failed", {"remedy": "console"})
    assert "`console`" in job.error


def test_with_no_match_the_sites_only_console_is_used(facilitator, console):
    imported(facilitator, alarms("XX-9 HI"))

    assert stored(console, "tag") == ["XX-9"]


def test_an_empty_site_gets_a_first_console(facilitator):
    imported(facilitator, alarms("XX-9 HI"))

    assert stored(named("Main"), "tag") == ["XX-9"]


def test_a_column_of_too_many_consoles_makes_none(facilitator, site):
    rows = [f"2025-03-01T00:00:01Z,A,alarm,C{number}" for number in range(501)]

    assert "500 consoles" in upload(facilitator, native(*rows, header="time,tag,event,console")).error
    assert not site.consoles.exists()


def test_the_sites_log_only_priorities_apply_for_as_long_as_it_has_them(admin, console):
    imported(
        admin, native("2025-03-01T00:00Z,A,alarm,Info", "2025-03-01T00:01Z,B,alarm,", header="time,tag,event,priority")
    )
    before = store.fingerprint(console)

    adopt_philosophy(admin, content={"log_only_priorities": ["INFO"]}, seen=1, reason="Never heard")
    assert stored(console, "log_only") == [True, False]
    assert store.fingerprint(console) != before

    adopt_philosophy(admin, content={}, seen=2, reason="It is heard after all")
    assert stored(console, "log_only") == [False, False]


def test_a_former_name_reaches_the_renamed_console(facilitator, console):
    save_console(facilitator, console, name="Tank farm")
    summary = imported(facilitator, alarms("LI-1 HI"), console="tanks").summary
    imported(facilitator, alarms("LI-2 HI"))

    assert [(one["name"], one["is_new"]) for one in summary["consoles"]] == [("Tank farm", False)]
    assert sorted(stored(console, "tag")) == ["LI-1", "LI-2"]


def test_a_near_match_goes_to_its_alarms_console(facilitator, console, boilers):
    imported(facilitator, alarms("LI_1 HI", "[PLC1]PI-2 HI"))

    assert (stored(console, "tag"), stored(boilers, "tag")) == (["LI_1"], ["[PLC1]PI-2"])
