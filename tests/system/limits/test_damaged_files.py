"""A damaged file is read or refused, and never crashes its reader. FUZZ_ROUNDS and FUZZ_SEED make a longer search."""

import os
from pathlib import Path
from random import Random

import pytest
from django.db import transaction

from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.dcs.services import import_snapshot
from alarmreg.evidence.services import import_evidence
from alarmreg.imports.services import import_table
from alarmreg.journal.services import import_journal
from alarmreg.tabular import read_tables
from tests.factories import files, make_alarm
from tests.selection import sample_size, sampled
from tests.system.limits.damage import damaged, samples

ROUNDS, SEED = int(os.environ.get("FUZZ_ROUNDS", "20")), os.environ.get("FUZZ_SEED", "")
SAMPLES = samples()
IMPORTS = {
    "journal": lambda actor, sent: import_journal(actor, sent, console="Tanks"),
    "register": lambda actor, sent: import_table(actor, "register", sent),
    "scenarios": lambda actor, sent: import_table(actor, "scenarios", sent),
    "open-pha": lambda actor, sent: import_table(actor, "scenarios", sent),
    "dcs-config": lambda actor, sent: import_snapshot(actor, sent, console="Tanks"),
    "evidence": import_evidence,
}


@pytest.fixture
def outcome(approver, console, tmp_path, caplog):
    """`read` or `refused`, and otherwise what went wrong. The file is left in the test's folder."""
    make_alarm(approver, console)

    def of(kind, content, name="file"):
        (path := tmp_path / name).write_bytes(content)
        caplog.clear()
        try:
            with transaction.atomic():
                if kind == "tabular":
                    return [list(table.rows()) for table in read_tables(path)] and "read"
                job = jobs.run(IMPORTS[kind](approver, files(content)).pk)
                transaction.set_rollback(True)
        except InputError:
            return "refused"
        except (KeyboardInterrupt, pytest.fail.Exception):
            raise
        except BaseException as error:  # a panic in Rust is no Exception
            return f"{path}: {error!r:.200}"
        if crashes := [record.exc_info[1] for record in caplog.records if record.exc_info]:
            return f"{path}: {crashes[0]!r:.200}"
        return {"done": "read", "failed": "refused"}[job.status]

    return of


@pytest.mark.parametrize("kind", SAMPLES)
def test_damaged_samples_are_read_or_refused(kind, outcome):
    undamaged = [outcome(kind, sample) for sample in sampled(SAMPLES[kind], one_in=4)]
    assert undamaged.count("read") > len(undamaged) * 0.7
    random = Random(kind + SEED)
    seen = {
        outcome(kind, damaged(random.choice(SAMPLES[kind]), random), str(number))
        for number in range(sample_size(ROUNDS, one_in=4))
    }
    assert seen <= {"read", "refused"}, "\n".join(seen)
    assert len(seen) >= sample_size(2)  # the damage is neither always harmless nor always fatal


@pytest.mark.parametrize("path", sorted((Path(__file__).parent / "files").iterdir()), ids=lambda path: path.name)
def test_a_file_that_once_crashed_its_reader_is_refused(path, outcome):
    assert outcome(path.name.partition("_")[0], path.read_bytes()) == "refused"


@pytest.mark.parametrize("kind", ["register", "scenarios", "dcs-config", "evidence"])
def test_a_nul_in_a_cell_is_refused_since_postgresql_could_not_store_it(kind, outcome):
    assert outcome(kind, SAMPLES[kind][0].replace(b"LAH-1", b"LAH\0-1")) == "refused"


def test_nul_padding_round_a_cell_is_only_space(outcome):
    assert outcome("register", SAMPLES["register"][0].replace(b"LAH-1", b"LAH-1\0\0")) == "read"
