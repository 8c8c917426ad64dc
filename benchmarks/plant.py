"""An invented plant of any size, put on record through the product's own imports. Import it after `django.setup()`."""

from datetime import timedelta

import polars as pl
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.utils import timezone

from alarmreg.core.access import Actor, actor_on
from alarmreg.core.jobs import run_now
from alarmreg.core.services.sites import create_site
from alarmreg.dcs.services import import_snapshot
from alarmreg.imports.services import import_table
from alarmreg.journal.services import import_journal
from alarmreg.safety.questions import GATES
from assessments.verdicts.recomputation import recompute
from benchmarks.generator import TIME_FORMAT, native_journal

SITE = "plant"
USER = "benchmark"
ALARMS_A_CONSOLE = 2000
ALARMS_A_CLAIM = 40
SNAPSHOT_AGES_DAYS = (14, 7, 0)
ALARM = {"cause": "The pump stops", "consequence": "The tank overfills", "response": "Shut the inlet"}
CLAIM = {
    "claimed_pfd": 0.1,
    "action_time_min": 5,
    "dead_time_min": 2,
    "t99_min": 20,
    "alarm_pfd": 0.0183,
    "response_pfd": 0.0271,
    "proof_test_interval_months": 12,
    **dict.fromkeys(GATES, "yes"),
}


def admin() -> Actor:
    return actor_on(SITE, User.objects.get(username=USER))


def build(consoles: int, rows_a_console: int) -> None:
    user = User.objects.create(username=USER, is_superuser=True)
    create_site(user, slug=SITE, name="An invented plant", self_approval=True)
    names = [f"C{number}" for number in range(consoles)]
    alarms = pl.concat(map(register, names))
    for kind, table in {"scenarios": study(alarms), "register": alarms}.items():
        run_now(import_table(admin(), kind, [ContentFile(table.write_csv().encode(), f"{kind}.csv")]))
    for console in names:
        events = ContentFile(journal(console, rows_a_console), "journal.csv")
        run_now(import_journal(admin(), [events], console=console))
        for days_ago in SNAPSHOT_AGES_DAYS:
            settings = ContentFile(snapshot(console, days_ago).write_csv().encode(), "snapshot.csv")
            taken_at = timezone.now() - timedelta(days=days_ago)
            run_now(import_snapshot(admin(), [settings], console=console, taken_at=taken_at))
    recompute(admin().site)


def register(console: str) -> pl.DataFrame:
    """The generator's alarms. One in forty has a claim, and one claim in five shares its scenario with another."""
    number = pl.int_range(ALARMS_A_CONSOLE)
    point = number // 2
    claim = number // ALARMS_A_CLAIM
    instrument = (point % 5).replace_strict(dict(enumerate(["FIC", "LIC", "PI", "TI", "AI"])))
    claimed = {
        **{name: pl.lit(value) for name, value in CLAIM.items()},
        "scenario": pl.format("{}-S{}", pl.lit(console), claim - (claim % 10 == 1).cast(pl.Int64)),
        "process_safety_time_min": 20 + claim,
        "proof_tested_on": pl.lit(timezone.now().date() - timedelta(days=100)),
    }
    return pl.select(
        console=pl.lit(console),
        tag=pl.format("{}-{}-{}", pl.lit(console), instrument, point + 1000),
        condition=(number % 2).replace_strict({0: "HI", 1: "LO"}),
        **{
            name: pl.lit(value)
            for name, value in {**ALARM, "priority": "High", "setpoint": 80, "status": "approved"}.items()
        },
        **{name: pl.when(number % ALARMS_A_CLAIM == 0).then(value) for name, value in claimed.items()},
    )


def snapshot(console: str, days_ago: int) -> pl.DataFrame:
    """Every alarm as it is approved, but that in each earlier snapshot a few others were disabled."""
    is_disabled = (pl.int_range(ALARMS_A_CONSOLE) % 500 == days_ago) & pl.lit(days_ago > 0)
    return register(console).select(
        "tag", "condition", "setpoint", "priority", enabled=~is_disabled, suppressed=False, on_delay_s=0, off_delay_s=0
    )


def study(alarms: pl.DataFrame) -> pl.DataFrame:
    """Each scenario is tolerable only with both its alarm and its relief valve."""
    values = {"initiating frequency": 0.1, "tolerable frequency": 2e-4, "bpcs initiator": "no", "status": "approved"}
    relief = {"ipl": "Relief valve", "ipl type": "relief", "ipl pfd": 0.01}
    names = alarms.select(pl.col("scenario").drop_nulls().unique(maintain_order=True))
    return names.with_columns(pl.lit(value).alias(name) for name, value in (values | relief).items())


def journal(console: str, rows: int, days: int = 31) -> bytes:
    events = native_journal(rows, days=days, start=timezone.now() - timedelta(days=days), seed=len(console) + rows)
    own_tags = events.with_columns(tag=pl.format("{}-{}", pl.lit(console), "tag"))
    return own_tags.write_csv(datetime_format=TIME_FORMAT).encode()
