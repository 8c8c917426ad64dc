"""Against node-opcua, which shares no code with the collector's library."""

import asyncio
import time
from collections import Counter
from contextlib import closing
from datetime import timedelta

import pytest
import time_machine
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from cryptography.x509.oid import ExtendedKeyUsageOID

from alarmreg.dcs.models import DcsSnapshot
from alarmreg.feeds.models import Feed
from tests.collector.opc_plant import Link, PlantServer
from tests.collector.works import events, spans

pytestmark = pytest.mark.live

QUEUE_SIZE = 400
HURRIED = f"""
from datetime import timedelta
from alarmreg.collector import delivery, feed
from alarmreg.collector.sources.opcua import subscription
delivery.FIRST_POLL_S = 0.001
feed.MAX_BACKOFF_S = 0.2
subscription.PUBLISHING_INTERVAL_MS = 100
subscription.MAX_CLOCK_JUMP = timedelta(days=1)
subscription.QUEUE_SIZE = {QUEUE_SIZE}
"""


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    server = PlantServer(tmp_path_factory.mktemp("certificates"))
    yield server
    server.stop()


def settings():
    found = DcsSnapshot.objects.latest("pk").configuration.settings
    return {f"{one['tag']} {one['condition']}": one for one in found}


def is_covered(moment):
    return any(start <= moment < end for start, end in spans())


def pass_time(works, plant):
    """Put the server's clock forward until the collector has declared a time after this one."""
    mark = plant.now + timedelta(minutes=10)
    next_skip = 0

    def is_declared():
        nonlocal next_skip
        if time.monotonic() < next_skip:
            return False
        next_skip = time.monotonic() + 0.2
        if spans() and spans()[-1].end > mark:
            return True
        plant.do("skip", 10)
        return False

    works.serve_until(is_declared, "covered time")


def trip(plant, count=2):
    """The time at which LI_2 has come and gone."""
    plant.do("burst", "LI_2", count)
    return plant.log[-1][0]


def test_a_snapshot_is_browsed_over_an_encrypted_session(works, plant, capsys):
    key = works.folder / "key.pem"
    certificate = works.folder / "certificate.der"
    uses = [ExtendedKeyUsageOID.CLIENT_AUTH]
    with time_machine.travel(plant.now - timedelta(days=1)):
        asyncio.run(setup_self_signed_certificate(key, certificate, "urn:collector", "localhost", uses, {}))
    security = {"security": "Basic256Sha256", "private_key": key, "certificate": certificate}
    security["server_certificate"] = plant.folder / "server/own/certs/certificate.pem"
    login = {"username": "reader", "password": "s3cret/word"}
    works.configure({"kind": "opcua", "url": plant.url, **login, **security})
    plant.do("limit", "LI_1", 82.5)
    plant.do("suppress", "LI_1", True)
    try:
        assert [works.collect("--check"), works.collect()] == [0, 0]
    finally:
        plant.do("suppress", "LI_1", False)

    assert "Browsing finds 3 alarms" in capsys.readouterr().out
    found = settings()
    assert {name: one["setpoint"] for name, one in found.items()} == {
        "LI_1 HIHI": 95,
        "LI_1 HI": 82.5,
        "LI_1 LO": 10,
        "LI_2 HI": 90,
        "PI_9 HI": 60,
    }
    states = [found["LI_1 HI"].get(name) for name in ("on_delay_s", "enabled", "suppressed", "shelved", "priority")]
    assert states == [5, True, True, False, None]
    assert not spans()


def test_after_every_mishap_the_events_equal_the_servers_log_or_the_time_is_a_gap(works, plant):
    covered = []
    gaps = []
    with closing(Link(plant.port)) as link:
        works.configure({"kind": "opcua", "url": link.url, "node": "ns=1;s=Tanks", "interval_s": 0.3})
        with works.running(HURRIED) as collector:
            pass_time(works, plant)
            operate(plant)
            covered.append(trip(plant, 250))  # with the branches, nearly a queue full
            pass_time(works, plant)

            link.cut()
            gaps.append(trip(plant))
            works.serve_until(lambda: Feed.objects.filter(last_error__contains="OPC UA").exists(), "the report")
            link.is_cut = False
            pass_time(works, plant)

            gaps.append(trip(plant, QUEUE_SIZE))
            pass_time(works, plant)

            covered.append(trip(plant))
            plant.do("set", "LI_2", 92)
            pass_time(works, plant)
            collector.kill()
        gaps.append(trip(plant))
        with works.running(HURRIED) as collector:
            pass_time(works, plant)
            plant.do("set", "LI_2", 92)
            pass_time(works, plant)
            plant.stop()
            link.is_cut = True  # a server that is starting leaves its callers waiting
            gaps.append(plant.now + timedelta(seconds=4))
            plant.start()
            link.is_cut = False
            pass_time(works, plant)
            covered.append(trip(plant))
            pass_time(works, plant)
            collector.terminate()
            assert works.serve_until(lambda: collector.poll() is not None)
            assert collector.returncode == 0

    assert list(map(is_covered, covered + gaps)) == [True] * 3 + [False] * 4
    stored = events("time", "tag", "condition", "kind")
    of_li_2 = [(time, tag, kind) for time, tag, _, kind in stored if tag == "LI_2" and kind in ("alarm", "return")]
    logged = [entry for entry in plant.log if entry[1] == "LI_2"]
    periods = spans()

    def in_covered_time(entries):
        return [entry for entry in entries if any(start <= entry[0] < end for start, end in periods)]

    assert in_covered_time(of_li_2) == in_covered_time(logged)
    assert len(in_covered_time(logged)) >= 256
    assert len(of_li_2) < len(logged)
    assert not Counter(entry for entry in of_li_2 if entry[2] == "alarm") - Counter(logged)
    assert [kind for _, _, kind in of_li_2[-4:]] == ["alarm", "return"] * 2  # the restart ended the standing alarm
    of_li_1 = [f"{condition} {kind}" for _, tag, condition, kind in stored if tag == "LI_1"]
    of_li_1.remove("HIHI ack")  # which the server does not date, so that it may come after the return
    assert sorted(of_li_1, key=lambda row: row.endswith("_service")) == OPERATED  # nor does it date a disabling
    assert "PI_9" not in events()
    assert not Feed.objects.get().failing_since


def each_limit(kind):
    return [f"{condition} {kind}" for condition in ("HIHI", "HI", "LO")]


OPERATED = [
    *("HI alarm", "HIHI alarm", "HIHI return", "HI return"),
    *each_limit("shelve"),
    *each_limit("unshelve"),
    *each_limit("out_of_service"),
    *each_limit("in_service"),
]


def operate(plant):
    for command in [
        ("set", "LI_1", 85),
        ("set", "LI_1", 99),
        ("acknowledge", "LI_1"),
        ("set", "LI_1", 50),
        ("shelve", "LI_1", "OneShotShelved"),
        ("shelve", "LI_1", "Unshelved"),
        ("set", "PI_9", 99),  # of another area
        ("shelve", "PI_9", "OneShotShelved"),
        ("enable", "LI_1", False),
        ("enable", "LI_1", True),
    ]:
        plant.do(*command)
        time.sleep(0.01)
