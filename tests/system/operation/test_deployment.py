"""The compose file and the image, as far as they can be checked without Docker. test_faults.py runs their commands."""

import os
import re
import subprocess
import sys
import time

import pytest
import yaml

from alarmreg.common.errors import InputError
from alarmreg.runtime import healthcheck
from tests.system.operation.installations import ROOT, read

SERVICES = yaml.safe_load(read("docker-compose.yml"))["services"]


def test_the_compose_file_fits_the_compose_schema():
    check = ["-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    done = subprocess.run([sys.executable, *check], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_no_secret_has_a_default():
    uses = re.findall(r"\$\{(\w*(?:PASSWORD|SECRET)\w*)(..)", read("docker-compose.yml"))
    assert {operator for _, operator in uses} == {":?"}
    assert {name for name, _ in uses} == set(re.findall(r"^(\w+)=$", read(".env.example"), re.MULTILINE))


def test_every_service_has_a_health_check_and_only_the_web_has_a_port():
    assert all("healthcheck" in service for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]


def test_the_image_runs_as_the_owner_of_the_data_volume_who_is_not_root():
    image = read("Dockerfile")
    assert re.findall(r"^USER (\S+)", image, re.MULTILINE) == re.findall(r"--uid ([1-9]\d*)", image) != []
    home = re.search(r"ALARMREG_HOME=(\S+)", image)[1]
    assert all(service["volumes"] == [f"data:{home}"] for service in SERVICES.values() if "build" in service)


@pytest.mark.parametrize("variable", ["ALARMREG_HEALTHCHECK_FILE", "ALARMREG_PULSE_FILE"])
def test_a_process_that_has_fallen_silent_fails_its_health_check(tmp_path, monkeypatch, variable):
    monkeypatch.setenv(variable, str(tmp_path / "healthcheck"))
    healthcheck.touch()
    healthcheck.main([])
    os.utime(tmp_path / "healthcheck", (0, time.time() - 121))
    with pytest.raises(InputError, match="has not been touched for 120 seconds"):
        healthcheck.main([])
