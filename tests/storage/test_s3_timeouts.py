"""An S3 store that takes connections and never answers."""

import socket
from contextlib import suppress

import pytest

from alarmreg.storage import s3


@pytest.fixture
def silent_store():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield listener


def new_connections(listener):
    count = 0
    with suppress(BlockingIOError):
        while True:
            listener.accept()[0].close()
            count += 1
    return count


def test_it_is_given_up_and_then_left_alone_for_a_while(silent_store, settings, monkeypatch):
    monkeypatch.delenv("AWS_PROFILE", raising=False)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    settings.STORAGE_TIMEOUT_S = 0.1
    address = f"http://127.0.0.1:{silent_store.getsockname()[1]}"
    keys = {"access_key": "invented", "secret_key": "invented"}
    place = {"bucket_name": "plant", "endpoint_url": address, "region_name": "us-east-1", "proxies": {}}
    with pytest.raises(OSError, match="Read timeout"):
        s3.BucketStorage(**place, **keys).open("events/a.parquet")
    assert new_connections(silent_store) == 2
    with pytest.raises(OSError, match="has stopped answering"):
        s3.BucketStorage(**place, **keys).exists("events/a.parquet")
    assert new_connections(silent_store) == 0


def test_after_the_pause_one_call_finds_out_that_it_is_back(monkeypatch):
    now = [0]
    monkeypatch.setattr(s3, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    breaker = s3.CircuitBreaker(timeout_s=5)

    def fail_after(seconds):
        with breaker.call():
            now[0] += seconds
            raise s3.BotoCoreError

    def is_let_through():
        with suppress(TimeoutError), breaker.call():
            return True
        return False

    with pytest.raises(OSError, match="unspecified"):
        fail_after(1)
    assert is_let_through()
    with pytest.raises(OSError, match="unspecified"):
        fail_after(10)
    assert not is_let_through()
    now[0] += s3.PAUSE_S
    with breaker.call():
        assert not is_let_through()
    assert is_let_through()
