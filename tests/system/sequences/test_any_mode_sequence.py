"""What a batch unit, its logic and its people do, in any order, against a model that counts hour by hour.

SEQUENCES=200 in the environment makes a long run, with a new seed.
"""

from dataclasses import dataclass
from datetime import timedelta
from functools import partial

import pytest
import time_machine
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from tests.system.sequences.batch_works import HOUR, BatchWorks, mode
from tests.system.sequences.stateful import run_sequences
from tests.system.sequences.works import ago, routine, row

WINDOW_H = 720
LONGEST_STAY_H = 168
ROOM = 0.1 - 0.0653  # what the claim leaves for time unavailable
SLACK = 0.003  # the last row covers ten more minutes


@dataclass
class Hour:
    """What the journal has told of one covered hour."""

    is_exposed: bool
    is_unavailable: bool
    unseen_outage_h: int = 0  # in a gap just before it, which counts if that silence is out of character


class BatchPlant(RuleBasedStateMachine):
    def __init__(self, cast):
        super().__init__()
        self.savepoint = transaction.atomic()
        self.savepoint.__enter__()
        self.travel = time_machine.travel("2026-03-01 00:00 +0000", tick=False)
        self.clock = self.travel.start()
        self.works = BatchWorks(*cast, claim={"proof_test_interval_months": 120})

        self.hours = []
        self.rows = []
        self.sent_until = ago()
        self.true_mode = None
        self.told_mode = None  # None while it is unknown
        self.told_for_h = 0
        self.is_suppressed = False
        self.is_by_design = False
        self.is_shelved = False
        self.permit = None
        self.run_a_clean_month()

    def teardown(self):
        self.travel.stop()
        transaction.set_rollback(True)
        self.savepoint.__exit__(None, None, None)

    def tell(self, name):
        self.told_mode = name if name in ("Running", "Idle") else None
        self.told_for_h = 0

    def enter(self, name, *, is_logged=True, logic_follows=True):
        self.true_mode = name
        if is_logged:
            self.rows.append(mode(ago(), name))
            self.tell(name)
        if logic_follows:
            self.set_suppressed(name == "Idle")

    def set_suppressed(self, is_suppressed):
        if is_suppressed != self.is_suppressed:
            self.rows.append(row(ago(), "suppress" if is_suppressed else "unsuppress"))
            self.is_suppressed = is_suppressed
            self.is_by_design = is_suppressed

    def is_known_idle(self):
        return self.told_mode == "Idle" and self.told_for_h < LONGEST_STAY_H

    def wait(self, hours):
        for _ in range(hours):
            self.is_by_design &= self.is_known_idle()
            self.hours.append(Hour(not self.is_known_idle(), self.is_suppressed or self.is_shelved))
            self.told_for_h += 1
        self.is_by_design &= self.is_known_idle()
        self.clock.shift(hours * HOUR)

    def send(self):
        self.works.journal(*routine(self.sent_until, ago(), HOUR), *self.rows)
        self.rows = []
        self.sent_until = ago()

    def run_a_clean_month(self):
        for _ in range(31):
            self.enter("Running")
            self.wait(15)
            self.enter("Idle")
            self.wait(9)
        self.send()

    @rule(
        name=st.sampled_from(["Running", "Running", "Idle", "Idle", "Hold"]),
        hours=st.sampled_from([1, 9, 20, 200]),
        is_logged=st.sampled_from([True, True, False]),
        logic_follows=st.sampled_from([True, True, False]),
    )
    def change_the_mode(self, name, hours, is_logged, logic_follows):
        self.enter(name, is_logged=is_logged, logic_follows=logic_follows)
        self.wait(hours)
        self.send()

    @rule()
    def suppress_or_release_by_hand(self):
        self.set_suppressed(not self.is_suppressed)
        self.wait(2)
        self.send()

    @rule()
    def shelve_or_unshelve(self):
        self.is_shelved = not self.is_shelved
        self.rows.append(row(ago(), "shelve" if self.is_shelved else "unshelve"))
        self.wait(3)
        self.send()

    @rule()
    def lose_two_days_of_journal(self):
        self.clock.shift(48 * HOUR)
        self.sent_until = ago()
        self.tell(None)
        self.is_by_design = False
        self.wait(1)
        self.hours[-1].unseen_outage_h = 48 * self.hours[-1].is_unavailable
        self.send()

    @precondition(lambda self: self.true_mode in ("Running", "Idle"))
    @rule()
    def rule_on_the_mode(self):
        self.works.rule_on_the_mode(self.true_mode, ago())
        self.tell(self.true_mode)
        self.wait(1)
        self.send()

    @rule()
    def draft_a_laxer_design(self):
        before = self.credit()
        self.works.draft("units", self.works.unit, longest_stay_days=365)
        self.works.draft("scenarios", self.works.scenario, scenario_modes=["Startup"])
        assert self.credit() == before

    @rule()
    def permit_a_bypass_or_close_it(self):
        before = self.credit()
        if self.permit:
            self.works.facilitator.post(f"permits/{self.permit}/close/")
            self.permit = None
        else:
            end = (ago() + timedelta(days=5)).isoformat()
            asked = {"reason": "A new probe", "compensating_measures": "An operator at the gauge", "end": end}
            self.permit = self.works.facilitator.post("permits/", alarm=self.works.alarm, **asked)["id"]
            self.works.approver.post(f"permits/{self.permit}/approve/")
        assert self.credit() == before

    @rule()
    def restore_the_credit_with_a_clean_month(self):
        if self.is_shelved:
            self.shelve_or_unshelve()
        self.run_a_clean_month()
        assert self.works.outcome() == "credited"

    def credit(self):
        verdict = self.works.verdict()
        return verdict["outcome"], verdict["supported_pfd"]

    def shares(self):
        """The share of exposed time unavailable, without and with the outages in gaps."""
        exposed = [hour for hour in self.hours if hour.is_exposed]
        in_the_window = sum(hour.is_exposed for hour in self.hours[-WINDOW_H:])
        counted = exposed[-max(in_the_window, 72) :]
        seen_h = sum(hour.is_unavailable for hour in counted)
        unseen_h = sum(hour.unseen_outage_h for hour in counted)
        return seen_h / len(counted), (seen_h + unseen_h) / len(counted)

    @invariant()
    def the_verdict_is_the_models(self):
        verdict = self.works.verdict()
        least, most = self.shares()
        assert least - SLACK <= verdict["budget"]["hidden_share"] <= most + SLACK
        is_in_service = not self.is_shelved and (self.is_by_design or not self.is_suppressed)
        if not is_in_service or least > ROOM + SLACK:
            assert verdict["outcome"] != "credited"
        elif most < ROOM - SLACK:
            assert verdict["outcome"] == "credited", verdict["reasons"]


@pytest.mark.same_on_any_database
def test_no_sequence_of_modes_and_permits_ends_in_a_wrong_credit_or_a_stuck_alarm(facilitator, approver, admin):
    run_sequences(partial(BatchPlant, (facilitator, approver, admin)), usual_count=3)
