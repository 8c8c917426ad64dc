"""The register that the sample studies, test logs and snapshots are about."""

from pathlib import Path

from tests.factories import import_text

BASE_REGISTER = Path(__file__).with_name("imports") / "files" / "base-register.csv"


def load_base_register(approver):
    """QLAH-1 to QLAH-12 on the console Cases, each high at 80%. The first four are claimed."""
    assert import_text(approver, BASE_REGISTER.read_bytes()).error == ""


def warnings_of(job):
    return " ".join(" ".join([each["message"], *each.get("others", ())]) for each in job.result["warnings"])


def open_questions(job):
    return [question["key"] for question in job.result["questions"] if question["is_open"]]
