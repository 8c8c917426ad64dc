"""What happens between the outbox and the site."""

from email.message import Message

import pytest

from alarmreg.collector import delivery, durable, outbox
from alarmreg.collector.feed import backoff_s
from alarmreg.collector.site_client import SiteClient, retry_after_s
from alarmreg.collector.sources.sql import source as sql_source
from alarmreg.collector.sources.sql import table as sql_table
from alarmreg.core.models import Job
from alarmreg.feeds.models import Feed
from alarmreg.journal.services import map_words
from tests.collector.works import HEADER, covered, events, rows
from tests.selection import sampled


def test_what_cannot_be_sent_is_kept_even_if_the_source_loses_it(works, journals):
    works.configure({"kind": "folder", "path": "journals", "timezone": "UTC"})
    (journals / "alarms.csv").write_text(HEADER + rows("08:00:05 LI-1"))
    works.interfere = lambda path: (502, {}, b"<h1>Bad gateway</h1>")
    assert works.collect() == 1

    (journals / "alarms.csv").unlink()
    works.interfere = lambda path: None
    assert works.collect() == 0
    assert (events(), covered()) == (["LI-1"], ["02 08:00 to 02 08:10"])
    assert not list(works.folder.glob("state/*/outbox/*"))


def test_a_429_is_waited_out(works, historian):
    historian(rows("08:00:05 LI-1"))
    answers = [(429, {"Retry-After": "1"}, b"{}")]
    works.interfere = lambda path: answers.pop() if answers else None

    assert works.collect() == 0
    assert works.requests[1][0] - works.requests[0][0] >= 1
    assert events() == ["LI-1"]


def test_retry_after_may_be_a_date_by_the_sites_clock():
    headers = Message()
    headers["Date"] = "Mon, 02 Mar 2026 08:00:00 GMT"
    headers["Retry-After"] = "Mon, 02 Mar 2026 08:02:00 GMT"

    assert retry_after_s(headers) == 120


def test_the_pause_doubles_up_to_five_minutes():
    assert 0.5 <= backoff_s(1) <= 1
    assert 8 <= backoff_s(5) <= 16
    assert 150 <= backoff_s(5000) <= 300


@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_not_followed(works, historian, status, capsys):
    historian(rows("08:00:05 LI-1"))
    works.interfere = lambda path: (status, {"Location": f"{works.url}/elsewhere/"}, works.token.encode())

    assert works.collect() == 1
    assert not [path for _, path, _ in works.requests if "elsewhere" in path]
    log = capsys.readouterr().err
    assert "A redirect is not followed" in log
    assert works.token not in log


def test_a_refused_piece_is_kept_and_is_a_gap_until_it_is_taken(works, historian, facilitator):
    for entries in [("08:00:05 LI-1", "08:21:00 LI-2"), ("08:31:00 LI-3 KOMMT",), ("08:41:00 LI-4", "09:05:00 LI-5")]:
        historian(rows(*entries))
        status = works.collect()

    assert status == 1
    assert events() == ["LI-1", "LI-2", "LI-4", "LI-5"]
    assert covered() == ["02 08:00 to 02 08:30", "02 08:50 to 02 09:10"]
    assert "LI-3" in works.refused_files()[0].read_text()
    feed = Feed.objects.get()
    assert (feed.refused, bool(feed.failing_since), "KOMMT" in feed.last_error) == (1, True, True)

    map_words(facilitator, {"KOMMT": "alarm"})
    assert works.collect() == 0
    assert (len(events()), covered(), works.refused_files()) == (5, ["02 08:00 to 02 09:10"], [])


def test_a_piece_that_loses_many_of_its_rows_declares_no_time_and_can_be_given_up(works, journals):
    (journals / "alarms.csv").write_text(HEADER + rows("08:00:05 LI-1", "08:99:00 LI-2", "09:00:00 LI-3"))
    assert works.collect() == 1
    works.refused_files()[0].unlink()

    assert works.collect() == 0
    assert (events(), covered()) == (["LI-1", "LI-3"], [])


def test_jobs_do_not_pile_up_while_the_sites_worker_is_down(works, historian, monkeypatch):
    historian(rows("08:00:05 LI-1"))
    works.has_worker = False
    with monkeypatch.context() as patch:
        patch.setattr(delivery, "JOB_PATIENCE_S", 0)
        assert [works.collect(), works.collect()] == [1, 1]
    assert Job.objects.count() == 1
    assert "Is its worker running?" in Feed.objects.get().last_error

    works.has_worker = True
    assert works.collect() == 0
    assert (events(), len(works.uploads())) == (["LI-1"], 1)


def test_a_backlog_larger_than_the_outbox_goes_in_turns(works, historian, monkeypatch):
    monkeypatch.setattr(outbox, "MAX_WAITING_BYTES", 1)
    monkeypatch.setattr(sql_source, "PIECE_ROWS", 2)
    monkeypatch.setattr(sql_table, "FETCH_ROWS", 2)
    historian(rows("08:00:05 LI-1", "08:20:00 LI-2", "08:20:00 LI-2", "08:20:00 LI-2", "08:55:00 LI-3"))

    assert works.collect() == 0
    assert events() == ["LI-1", "LI-2", "LI-2", "LI-2", "LI-3"]
    assert (covered(), len(works.uploads())) == (["02 08:00 to 02 09:00"], 3)


def test_two_collectors_cannot_share_a_state_folder(works, historian):
    with durable.exclusive_use(works.folder / "state"):
        assert "Another collector" in works.collect()


class Killed(BaseException):
    pass


def test_a_collector_that_dies_after_any_step_loses_nothing_and_counts_nothing_twice(works, historian, monkeypatch):
    assert works.collect() == 0
    steps_left = [0]

    def mortal(step):
        def stepped(*arguments):
            result = step(*arguments)
            steps_left[0] -= 1
            if steps_left[0] == 0:
                raise Killed
            return result

        return stepped

    monkeypatch.setattr(durable, "write_atomically", mortal(durable.write_atomically))
    monkeypatch.setattr(outbox.Outbox, "remove", mortal(outbox.Outbox.remove))
    monkeypatch.setattr(SiteClient, "_exchange", mortal(SiteClient._exchange))
    expected = []
    for hour, fatal_step in enumerate([*sampled(range(1, 23), one_in=5), 23], 1):
        historian(rows(f"{hour:02}:00:00 LI-{hour}") * 2)
        expected += [f"LI-{hour}"] * 2
        steps_left[0] = fatal_step
        if works.collect() == 0:
            break
        assert works.collect() == 0
    else:
        pytest.fail("A round has more steps than were tried.")

    assert fatal_step > 15
    assert events() == expected
    assert covered() == [f"02 01:00 to 02 {hour:02}:10"]
