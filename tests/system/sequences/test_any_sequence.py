"""What people and export jobs do, in any order, against a model plant that knows the truth.

SEQUENCES=200 in the environment makes a long run, with a new seed.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

import time_machine
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from tests.system.sequences.stateful import run_sequences
from tests.system.sequences.works import TAG, Works, ago, alarms, routine, row

HEALTHY = {"enabled": True, "suppressed": False, "shelved": False, "faulted": False, "setpoint": 80}
# For each fact: the row that is logged when it goes bad, and when it is put right.
ROWS = {
    "enabled": ({"event": "out_of_service"}, {"event": "in_service"}),
    "suppressed": ({"event": "suppress"}, {"event": "unsuppress"}),
    "shelved": ({"event": "shelve"}, {"event": "unshelve"}),
    "faulted": ({"event": "alarm", "condition": "BADPV", "priority": "log"}, {"event": "return", "condition": "BADPV"}),
    "setpoint": ({"event": "change", "value": "99"}, {"event": "change", "value": "80"}),
}
SPELLINGS = st.sampled_from([TAG, TAG, "LAH101", "[PLC1]LAH-101"])
FACTS = st.sampled_from(sorted(HEALTHY))
COLUMNS = st.sets(st.sampled_from(["enabled", "suppressed", "shelved", "setpoint"]), min_size=1)
DELIVERIES = st.sampled_from(["now", "now", "now", "late", "never"])
HOURLY = timedelta(hours=1)
MAX_ROUNDS = 6


@dataclass
class News:
    """What one file says of one fact."""

    fact: str
    is_good: bool
    at: datetime
    tag: str = TAG


@dataclass
class File:
    send: object
    news: list
    withdrawal: str = ""  # its route, once it has been imported
    is_withdrawn: bool = False


class ModelPlant(RuleBasedStateMachine):
    def __init__(self, cast):
        super().__init__()
        self.savepoint = transaction.atomic()
        self.savepoint.__enter__()
        self.travel = time_machine.travel("2026-03-20 09:00 +0000")
        self.clock = self.travel.start()
        self.works = Works(*cast, journal=False)
        self.works.rule("attestation", ago(), on_alarm=False)
        self.works.journal(*routine(ago(days=31), ago(), HOURLY))

        self.truth = dict(HEALTHY)
        self.feed_name = "Tanks"  # what the export job calls the alarm's console
        self.console = self.works.console
        self.names_used = 0
        self.delivered = []
        self.held_back = []
        self.rulings = []  # the news that approvers have given
        self.confirmed = {TAG}
        self.approved_setpoint = 80
        self.time_needs_approval = False
        self.days_of_rows_since_flood = None

    def teardown(self):
        self.travel.stop()
        transaction.set_rollback(True)
        self.savepoint.__exit__(None, None, None)

    def tick(self):
        self.clock.shift(timedelta(minutes=7))
        return ago()

    def deliver(self, file, when="now"):
        if when == "late":
            self.held_back.append(file)
        elif when == "now":
            job = file.send()
            route = "dcs-snapshots/" if job["kind"] == "dcs-config" else "journal-imports/"
            latest = max(one["id"] for one in self.works.facilitator.get(route)["results"])
            self.delivered.append(File(file.send, file.news, f"{route}{latest}/withdraw/"))

    def log(self, fact, is_good, tag, when):
        time = self.tick()
        line = row(time, tag=tag, **ROWS[fact][is_good])
        if fact == "setpoint":
            self.truth[fact] = self.approved_setpoint if is_good else 99.9
            line = row(time, "change", tag, value=self.truth[fact])
        else:
            self.truth[fact] = HEALTHY[fact] if is_good else not HEALTHY[fact]
        send = partial(self.works.journal, line, console=self.feed_name)
        self.deliver(File(send, [News(fact, is_good, time, tag)]), when)

    def is_healthy(self, fact):
        return self.truth[fact] == (self.approved_setpoint if fact == "setpoint" else HEALTHY[fact])

    @rule(fact=FACTS, tag=SPELLINGS, when=DELIVERIES)
    def spoil(self, fact, tag, when):
        self.log(fact, False, tag, when)

    @precondition(lambda self: not all(map(self.is_healthy, HEALTHY)))
    @rule(choice=st.integers(0, 4), tag=SPELLINGS, when=DELIVERIES)
    def repair(self, choice, tag, when):
        spoilt = [fact for fact in HEALTHY if not self.is_healthy(fact)]
        self.log(spoilt[choice % len(spoilt)], True, tag, when)

    @rule(columns=COLUMNS, tag=SPELLINGS | st.just("PAH-7"), when=DELIVERIES)
    def export_settings(self, columns, tag, when):
        """Under the tag PAH-7 it is a partial export, which lacks the alarm."""
        time = self.tick()
        columns = sorted(columns)
        cells = [{True: "yes", False: "no"}.get(self.truth[name], str(self.truth[name])) for name in columns]
        text = f"tag,condition,{','.join(columns)}\n{tag},HI,{','.join(cells)}"
        news = [News(name, self.is_healthy(name), time, tag) for name in columns if tag != "PAH-7"]
        news += [News("present", True, time, tag)] if tag != "PAH-7" else []
        if tag == "PAH-7" and when == "now":
            news.append(News("present", False, time))
        self.deliver(File(partial(self.works.snapshot, text, self.feed_name, taken_at=time.isoformat()), news), when)

    @precondition(lambda self: self.held_back)
    @rule()
    def send_a_late_file(self):
        self.deliver(self.held_back.pop())

    @precondition(lambda self: self.delivered)
    @rule(choice=st.integers(0, 20))
    def retry(self, choice):
        file = self.delivered[choice % len(self.delivered)]
        self.deliver(File(file.send, [news for news in file.news if news.fact != "present" or news.is_good]))

    @precondition(lambda self: any(not file.is_withdrawn for file in self.delivered))
    @rule(choice=st.integers(0, 20))
    def withdraw(self, choice):
        in_force = [file for file in self.delivered if not file.is_withdrawn]
        file = in_force[choice % len(in_force)]
        self.works.approver.post(file.withdrawal, reason="Sent in error")
        file.is_withdrawn = True

    @rule(feed_follows=st.booleans())
    def rename_the_console(self, feed_follows):
        name = self.new_name()
        self.works.facilitator.patch(f"consoles/{self.console}/", name=name)
        if feed_follows:
            self.feed_name = name

    @rule()
    def move_the_alarm(self):
        """To a calm console, whose journal has some other row of the tag."""
        self.tick()
        self.feed_name = self.new_name()
        self.console = self.works.facilitator.post("consoles/", name=self.feed_name)["id"]
        self.works.journal(*routine(ago(days=31), ago(), HOURLY), row(ago(), "ack"), console=self.feed_name)
        self.works.change("alarms", self.works.alarm, console=self.feed_name)
        self.days_of_rows_since_flood = None

    def new_name(self):
        self.names_used += 1
        return f"Console {self.names_used}"

    @rule(days=st.sampled_from([1, 12, 31]), feed=st.sampled_from(["rows", "rows", "empty batches", "nothing"]))
    def let_days_pass(self, days, feed):
        start = ago()
        self.clock.shift(timedelta(days=days))
        if feed == "rows":
            self.works.journal(*routine(start, ago(), HOURLY), console=self.feed_name)
            if self.days_of_rows_since_flood is not None:
                self.days_of_rows_since_flood += days
        elif feed == "empty batches":
            self.works.empty_batch(start, ago(), self.feed_name)
            if days == 1 and self.days_of_rows_since_flood is not None:
                self.days_of_rows_since_flood += days  # 24 rows short is still in character

    @rule()
    def flood(self):
        start = ago()
        self.clock.shift(timedelta(hours=9))
        self.works.journal(*alarms(start, ago(), per_hour=72), console=self.feed_name)
        self.days_of_rows_since_flood = 0

    @rule(is_approved=st.booleans())
    def raise_the_setpoint(self, is_approved):
        self.tick()
        self.works.draft("alarms", self.works.alarm, setpoint=self.approved_setpoint + 1)
        if not is_approved:
            revision = self.works.revision("alarms", self.works.alarm)
            self.works.facilitator.post(f"alarms/{self.works.alarm}/discard/", revision=revision)
            return
        self.works.approve("alarms", self.works.alarm)
        self.approved_setpoint += 1
        self.time_needs_approval = True
        for news in self.all_news() + [news for file in self.held_back + self.delivered for news in file.news]:
            if news.fact == "setpoint":
                news.is_good = False  # whatever it showed is not the new one

    @rule()
    def confirm_the_near_matches(self):
        for near in self.works.facilitator.get("near-matches/")["results"]:
            self.works.approver.post("near-matches/", tag=near["tag"], registered_tag=TAG, is_same=True)
            self.confirmed.add(near["tag"])

    def all_news(self):
        return self.rulings + [news for file in self.delivered if not file.is_withdrawn for news in file.news]

    def unanswered(self):
        told = self.all_news()
        answers = [news for news in told if news.is_good and news.tag in self.confirmed]
        return [
            bad
            for bad in told
            if not bad.is_good and not any(good.fact == bad.fact and good.at > bad.at for good in answers)
        ]

    @invariant()
    def no_credit_while_bad_news_is_unanswered(self):
        if self.works.outcome() == "credited":
            assert self.unanswered() == []
            assert not self.time_needs_approval
            assert self.days_of_rows_since_flood is None or self.days_of_rows_since_flood >= 29

    @rule(when=st.sampled_from(["now", "never"]))
    def the_remedies_restore_a_healthy_alarms_credit(self, when):
        for fact in HEALTHY:
            if not self.is_healthy(fact):
                self.log(fact, True, TAG, when)
        for _ in range(MAX_ROUNDS):
            verdict = self.works.verdict()
            if verdict["outcome"] == "credited":
                return
            self.follow(verdict["remedies"][0])
        raise AssertionError(f"It is stuck: {self.works.verdict()['reasons']}")

    def follow(self, remedy):
        """Do what each step says, and nothing more."""
        works = self.works
        if remedy["is_draftable"]:
            revision = works.revision("claims", works.claim)
            works.facilitator.post(f"claims/{works.claim}/remedies/{remedy['id']}/", revision=revision)
            works.approve("claims", works.claim)
            self.time_needs_approval = False
        must_wait = False
        for step in remedy["steps"]:
            ruling = step["ruling"]
            if ruling and ruling["kind"] != "calm":  # the plant was not calm: its feed was dead
                self.record(ruling)
            elif any(words in step["text"] for words in ("whole window", "Import a recent", "bad actor")):
                must_wait = True
            elif "Proof test the alarm" in step["text"]:
                works.facilitator.post("evidence/", tag=TAG, kind="proof_test", done_on=str(ago().date()), passed=True)
            else:
                assert step["claim"], f"Nobody knows how to do this: {step['text']}"
        if must_wait:
            self.let_days_pass(31, "rows")

    def record(self, ruling):
        time = self.tick()
        self.works.record(ruling)
        time = datetime.fromisoformat(ruling["start"]) if ruling["start"] else time
        facts = {"closure": ["enabled", "suppressed", "shelved", "faulted"], "settings": ["setpoint", "present"]}
        self.rulings += [News(fact, True, time) for fact in facts.get(ruling["kind"], ())]


def test_no_sequence_ends_in_a_wrong_credit_or_a_stuck_alarm(facilitator, approver, admin):
    run_sequences(partial(ModelPlant, (facilitator, approver, admin)), usual_count=6)
