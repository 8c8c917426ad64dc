from html import unescape

import pytest
from django.urls import reverse

from alarmreg.core import jobs
from alarmreg.dcs.services import import_snapshot
from assessments.verdicts.recomputation import recompute
from tests.factories import calm_journal, files, import_events, make_alarm, make_claim
from tests.performance.journal import at, episode


@pytest.fixture
def figures_of(rest):
    return lambda tag, condition="HI": rest("alarm", tag=tag, condition=condition)


def test_the_seven_audit_figures_and_the_time_to_acknowledge(tanks, figures_of):
    figures = figures_of("lah-1", "High")["figures"]
    expected = {
        "activations": 2,
        "active_pct": 2.5,  # 72 of 2,880 minutes
        "times_stale": 0,
        "times_shelved": 1,
        "shelved_pct": 25,  # 12 of 48 hours
        "times_out_of_service": 0,
        "out_of_service_pct": 0,
        "ack_median_s": 30,
        "ack_p95_s": 40,
        "rank": 2,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_a_delay_saves_the_episodes_and_the_pauses_that_are_shorter(tanks, figures_of):
    found = figures_of("FI-1")  # on for 2 s and off for 8 s
    saved = {delay["delay_s"]: (delay["saved_by_on_delay"], delay["saved_by_off_delay"]) for delay in found["delays"]}
    assert (saved[5], saved[15]) == ((4, 0), (4, 3))
    assert found["figures"]["chatter_index"] == pytest.approx(0.1)


def test_an_on_delay_comes_off_a_claims_time_on_top_of_the_delay_that_it_has(tanks, facilitator, figures_of):
    claim = make_claim(facilitator, make_alarm(facilitator, tanks, on_delay_s=30))
    costs = {delay["delay_s"]: delay["costs"][0] for delay in figures_of("LAH-1")["delays"]}
    assert costs[120]["claim"] == claim.pk
    assert (costs[30]["available_min"], costs[120]["available_min"]) == pytest.approx((24, 22.5))


def test_a_delay_loses_a_claim_its_credit_only_when_time_runs_short(console, facilitator, approver, rest, figures_of):
    import_events(facilitator, console, calm_journal((30, "LAH-1", "alarm"), (29, "LAH-1", "return")))
    alarm = make_alarm(facilitator, console, approver=approver, on_delay_s=0)
    make_claim(facilitator, alarm, approver=approver, process_safety_time_min=21)  # 16 min available, 14.8 needed
    settings = files("tag,condition,enabled,on_delay_s\nLAH-1,HI,yes,0")
    jobs.run_now(import_snapshot(facilitator, settings, console=console.name))
    assert (rest()["readings"][-1]["key"], rest()["readings"][-1]["value"]) == ("unauthorised_changes", 0)
    credited = [
        delay["delay_s"] for delay in figures_of("LAH-1")["delays"] if delay["costs"][0]["outcome"] == "credited"
    ]
    assert credited == [5, 15, 30, 60]


def test_an_alarm_that_a_covered_range_never_mentions_did_not_sound(tanks, figures_of):
    found = figures_of("QUIET-1")
    assert (found["figures"]["annunciations"], found["figures"]["rank"], found["delays"]) == (0, None, [])


def test_without_returns_its_lengths_are_unknown(load, figures_of):
    load([episode(at(1), "FI-1 HI", 2)[0]])
    for found in (figures_of("FI-1"), figures_of("QUIET-1")):
        assert (found["figures"]["active_pct"], found["figures"]["times_stale"], found["delays"]) == (None, None, [])


def test_the_alarms_page_fetches_its_figures_afterwards(tanks, facilitator, pages):
    alarm, browser = make_alarm(facilitator, tanks), pages(facilitator)
    make_claim(facilitator, alarm)
    fragment = reverse("alarm-performance", args=["works", alarm.pk])
    assert f'hx-get="{fragment}"' in browser.get(alarm.get_absolute_url()).text
    text = unescape(browser.get(fragment).text)
    assert "Annunciated 2 times and was shelved" in text
    assert "Median 30 s; 95% within 40 s" in text
    assert "23 min" in text  # 25, less two minutes of delay


def test_the_workshop_fragment_tells_of_recent_behaviour(tanks, facilitator, pages):
    alarm = make_alarm(facilitator, tanks, "FI-1", condition="PVHIGH")
    text = pages(facilitator).get(reverse("alarm-behaviour", args=["works", alarm.pk])).text
    assert "Annunciated 4 times and chattered" in text
    assert "Number 1 on Tanks, with 20% of its load" in text


@pytest.mark.parametrize("route", ["alarm-behaviour", "alarm-performance"])
def test_without_a_journal_its_behaviour_is_unknown(console, facilitator, pages, route):
    text = pages(facilitator).get(reverse(route, args=["works", make_alarm(facilitator, console).pk])).text
    assert "unknown" in text
    assert "not annunciate" not in text


@pytest.mark.parametrize("is_judged", [False, True])
def test_what_the_verdict_counts_stands_beside_what_was_logged(is_judged, tanks, approver, site, figures_of, page):
    alarm = make_alarm(approver, tanks)
    make_claim(approver, alarm)
    period = {"start": at(0), "end": at(24), "reason": "Proof test", "approver": approver.user}
    site.rulings.create(kind="exclusion", console=tanks, alarm=alarm, **period)
    if is_judged:
        recompute(site)

    found = figures_of("LAH-1")
    assert (found["figures"]["annunciations"], found["figures"]["shelved_pct"]) == (2, 25)
    assert (found["in_verdicts"]["annunciations"], found["in_verdicts"]["hidden_pct"]) == (1, 0)
    assert "Proof test" in page("console-alarm", tag="LAH-1", condition="HI").text
    assert "exclude for LAH-1 HI" in page("console-shelved").text
