import pytest

from tests.factories import calm_journal, import_events


@pytest.mark.parametrize("part", ["", "events/", "floods/"])
def test_a_range_with_too_many_events_is_refused_and_a_shorter_one_shown(
    part, facilitator, console, pages, api, monkeypatch
):
    import_events(facilitator, console, calm_journal(days=200))  # two a day
    monkeypatch.setattr("assessments.performance.console_range.MAX_EVENTS", 200)
    page, route = f"/sites/works/consoles/{console.pk}/{part}", f"/api/v1/sites/works/performance/{console.pk}/{part}"

    for client, address in [(pages(facilitator), page), (api(facilitator), route)]:
        refused = client.get(f"{address}?last_days=200")
        assert refused.status_code == 400
        assert "limit of 200 events. Choose a shorter range" in refused.text
        assert client.get(f"{address}?last_days=20").status_code == 200
