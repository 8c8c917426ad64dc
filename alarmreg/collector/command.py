"""`alarmreg collect FILE.toml [--once] [--check]`."""

import argparse
import logging
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from threading import Event, Thread

from alarmreg.collector import durable
from alarmreg.collector.check import check
from alarmreg.collector.config import TOKEN_VARIABLE, Config, load_config, token_from_environment
from alarmreg.collector.feed import Feed
from alarmreg.collector.redaction import RedactingFormatter, Redactor
from alarmreg.collector.site_client import SiteClient
from alarmreg.common.errors import InputError

logger = logging.getLogger(__name__)

STOP_PATIENCE_S = 10


def main(arguments: list[str]) -> None:
    args = argument_parser().parse_args(arguments)
    config = load_config(args.file)
    redact = redactor_for(config)
    with logging_to_stderr(redact):
        is_well = check(config, redact) if args.check else collect(config, redact, once=args.once)
    if not is_well:
        sys.exit(1)


def redactor_for(config: Config) -> Redactor:
    secrets = [os.environ.get(TOKEN_VARIABLE, "").strip()]
    for source in config.source:
        secrets += source.secrets
    return Redactor(secrets)


def collect(config: Config, redact: Redactor, *, once: bool) -> bool:
    """Whether all went well. Each source has its own threads, so that one which hangs holds up no other."""
    stopping = Event()
    client = SiteClient(config.site_url, token_from_environment(), stopping)
    with durable.exclusive_use(config.state):
        try:
            feeds = [Feed(source, config.state, client, redact) for source in config.source]
        except OSError as error:
            raise InputError(f"The key `state` is wrong: {config.state} cannot be used ({error}).") from None
        return _run_once(feeds) if once else _run_until_stopped(feeds, stopping)


def _run_once(feeds: Sequence[Feed]) -> bool:
    succeeded = []

    def run(feed: Feed) -> None:
        if feed.run_once():
            succeeded.append(feed)

    for thread in [_started(partial(run, feed)) for feed in feeds]:
        while thread.is_alive():
            thread.join(1)  # an endless wait could not be interrupted on Windows
    return len(succeeded) == len(feeds)


def _run_until_stopped(feeds: Sequence[Feed], stopping: Event) -> bool:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    readers = [_started(feed.keep_reading) for feed in feeds]
    senders = [_started(feed.keep_sending) for feed in feeds]
    logger.info("Collecting from %s.", ", ".join(feed.config.name for feed in feeds))
    try:
        while all(thread.is_alive() for thread in [*readers, *senders]):
            time.sleep(1)
    except KeyboardInterrupt:
        return True
    finally:
        stopping.set()
        deadline = time.monotonic() + STOP_PATIENCE_S
        for thread in readers:  # a subscription hands over what it holds
            thread.join(max(deadline - time.monotonic(), 0))
    return False


def _started(work: Callable[[], None]) -> Thread:
    def logged() -> None:
        try:
            work()
        except BaseException:  # Python's own report would not be redacted
            logger.exception("A feed has stopped.")

    thread = Thread(target=logged, daemon=True)
    thread.start()
    return thread


@contextmanager
def logging_to_stderr(redact: Redactor) -> Iterator[None]:
    handler = logging.StreamHandler()
    handler.setFormatter(RedactingFormatter(redact))
    logging.getLogger("alarmreg.collector").setLevel(logging.INFO)
    for library in ("asyncua", "sqlalchemy"):  # they repeat, with tracebacks, what is reported anyway
        logging.getLogger(library).setLevel(logging.CRITICAL)
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "alarmreg collect",
        description=f"Read journals from folders, SQL and OPC UA, and deliver them to a site with {TOKEN_VARIABLE}.",
    )
    parser.add_argument(
        "file", type=Path, metavar="FILE.toml", help="the configuration. The Feeds page writes one to start from"
    )
    parser.add_argument(
        "--once",
        action="store_true",
        help="send what there is, and wait for its jobs. Exit with 1 if a source failed or still has a refused file",
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="show how a few rows are understood, and send none. "
        "Exit with 1 if a source cannot be read, but only warn if the site cannot be reached",
    )
    return parser
