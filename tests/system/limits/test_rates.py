import time_machine

from alarmreg.core.web.throttling import RequestCounter

CONSOLES = "/api/v1/sites/works/consoles/"


def test_a_token_past_its_rate_is_told_when_to_come_back_and_holds_up_nobody_else(facilitator, api, pages, settings):
    settings.REQUESTS_PER_MINUTE = 3
    with time_machine.travel("2031-02-01 00:00:20+00:00", tick=False) as clock:
        runaway, other, browser = api(facilitator), api(facilitator), pages(facilitator)
        answers = [runaway.get(CONSOLES) for _ in range(4)]
        assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
        assert (answers[-1]["Retry-After"], answers[-1].json()["error"]["code"]) == ("40", "throttled")
        assert (other.get(CONSOLES).status_code, browser.get(CONSOLES).status_code) == (200, 200)
        clock.shift(40)
        assert runaway.get(CONSOLES).status_code == 200


def test_pages_have_a_rate_too_and_health_checks_have_none(auditor, pages, client, settings):
    settings.REQUESTS_PER_MINUTE = settings.STRANGER_REQUESTS_PER_MINUTE = 1
    with time_machine.travel("2031-02-02 00:00:00+00:00", tick=False):
        browser = pages(auditor)
        assert browser.get("/sites/").status_code == client.get("/login/").status_code == 200
        for refused in (browser.get("/sites/"), client.get("/login/")):
            assert (refused.status_code, refused["Retry-After"]) == (429, "60")
            assert "Try again in 60 s" in refused.text
        assert {client.get("/readyz").status_code for _ in range(3)} == {200}


def test_the_busiest_real_minute_is_within_the_rate(settings):
    export_job = 100 * (2 + 20)  # for each console a batch and a snapshot, and twenty looks at their jobs
    paging = 200_000 // 100  # every alarm of a very large site
    tally = RequestCounter()
    with time_machine.travel("2031-02-03 00:00:00+00:00", tick=False):
        assert not any(tally.wait_s("one token", settings.REQUESTS_PER_MINUTE) for _ in range(export_job + paging))
