"""The manual's examples, run as they are printed against a real server."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from alarmreg.core.services.tokens import create_token
from alarmreg.journal import store
from tests.factories import work
from tests.journal.storing import named, native, span, stored
from tests.live import need

MANUAL = (Path(__file__).parents[2] / "docs/reference/api.md").read_text(encoding="utf-8")


def examples(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


@pytest.fixture
def variables(live_server, transactional_db, facilitator):
    token = create_token(facilitator, scope="ingest")[1]
    return {"ALARMREG_SITE_URL": f"{live_server.url}/api/v1/sites/works", "ALARMREG_TOKEN": token, "no_proxy": "*"}


def test_the_curl_examples_import_a_file_and_a_batch(variables, tmp_path):
    need(shutil.which("curl"), "curl")
    (tmp_path / "journal.csv").write_text(native("2025-03-01T06:00Z,LI-1,HI,alarm"))
    for command in [one for one in examples("sh") if one.startswith("curl")]:
        words = shlex.split(re.sub(r"\$(\w+)", lambda name: variables[name[1]], command.replace("\\\n", "")))
        answer = subprocess.run(words, cwd=tmp_path, env=os.environ | variables, capture_output=True, check=True)
        assert json.loads(answer.stdout)["status"] == "queued"
    work()

    assert stored(named("Tanks"), "tag") == ["LI-1", "LI-101"]
    assert store.coverage(named("Tanks")) == (span("2025-03-01 00:00", "2025-03-02 00:10"),)
