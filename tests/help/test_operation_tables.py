"""The generated parts of the pages on commands, settings, the collector and the event store."""

import re

import polars as pl
import pytest
from django.conf import settings
from django.core.files.storage import default_storage

from alarmreg.collector.config import KINDS, Config
from alarmreg.journal import events
from alarmreg.journal.store.columns import COLUMNS, OPTIONAL_COLUMNS
from alarmreg.journal.store.compaction import pack
from alarmreg.journal.store.files import list_files, site_folder
from assessments.help import pages
from assessments.help.tables import collector, commands, event_store, limits
from tests.journal.storing import imported, named, native


def rows(markdown):
    """The other cells of each row, by its first."""
    found = {}
    for line in markdown.splitlines():
        if line.startswith("| "):
            first, *others = [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
            found[first.strip("`")] = others
    return found


def test_every_command_of_the_product_is_listed_and_none_of_djangos():
    names = re.findall(r"^## (\w+)", commands.every_command(), re.MULTILINE)
    assert " ".join(names) == (
        "assess backup collect healthcheck kpi plan replay restore schedule serve token unlink_sign_on verify worker write_manual"
    )


def test_a_command_shows_what_it_needs_and_its_defaults():
    text = commands.every_command()
    assert "`alarmreg token create USER --site SITE --scope read|ingest|write`" in text
    assert "`alarmreg assess REGISTER [JOURNAL...]`" in text
    assert "default 8000" in rows(text)["--port PORT"][0]
    assert "--timezone" not in text
    assert "UTC" in rows(commands.journal_options())["--timezone ZONE"][0]


def test_every_variable_that_the_settings_read_is_explained():
    source = "".join(file.read_text(encoding="utf-8") for file in (settings.PACKAGE / "settings").glob("*.py"))
    listed = rows(pages.full_text("reference/settings"))
    names = re.findall(r'"(ALARMREG_[A-Z_]+|[A-Z_]+_URL)"', source)
    assert "DATABASE_URL" in names
    for name in names:
        assert listed[name][1].endswith("."), name
    assert listed["ALARMREG_PRESUMED_LOST_S"][0] == "`45`"


def test_the_limits_are_those_of_this_installation(settings):
    settings.MAX_UPLOAD_BYTES = 7 * 2**20
    assert rows(limits.requests())["An upload"] == ["7 MB", "413"]
    assert rows(limits.files())["Characters in a cell"] == ["32,767"]


@pytest.mark.parametrize("model", [Config, *KINDS.values()])
def test_every_key_of_the_collector_is_explained(model):
    listed = rows(pages.full_text("reference/collector"))
    for key in model.model_fields.keys() - {"source"}:
        assert listed[key][1].endswith("."), key


def test_the_collectors_defaults_choices_and_presets():
    assert rows(collector.sql_keys())["overlap_min"][0] == "`60`"
    assert rows(collector.sql_keys())["url"][0] == "Required"
    assert "`Basic256Sha256`" in rows(collector.opcua_keys())["security"][1]
    assert rows(collector.presets())["intouch"] == ["`v_AlarmHistory`", "`EventStampUTC`, in UTC"]


def test_every_column_and_bit_of_an_event_is_explained():
    listed = rows(event_store.columns()) | rows(event_store.optional_columns())
    assert {*events.SCHEMA, *events.DETAILS, *events.OPTIONAL, events.STATE, events.WORD_CONTEXT} <= listed.keys()
    assert list(rows(event_store.state_bits()))[1:] == [str(2**bit) for bit in range(13)]


def test_stored_files_have_only_the_listed_columns_and_types(facilitator):
    imported(
        facilitator, native("2025-03-01T06:00Z,LI-1,HI,alarm", "2025-03-01T06:01Z,LI-1,HI,return"), console="Tanks"
    )
    console = named("Tanks")
    pack(console, "2025-03", console.ledger.manifest.months["2025-03"])

    found = set()
    for name in list_files(site_folder(facilitator.site)):
        found.update(pl.read_parquet_schema(default_storage.path(name)).items())
    assert ("import_id", pl.Int64()) in found
    assert found <= {(column.name, column.type) for column in [*COLUMNS, *OPTIONAL_COLUMNS]}
