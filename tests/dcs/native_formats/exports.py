"""Reading a native export without a database."""

from pathlib import Path
from tempfile import TemporaryDirectory

from alarmreg.dcs.native_formats import NativeReader
from alarmreg.imports.findings import Findings
from alarmreg.register.policy import Policy

FILES = Path(__file__).with_name("files")
SAMPLES = ["deltav.fhx", "ignition.json", "intouch.csv", "logix.L5X"]


def sample_text(name):
    data = (FILES / name).read_bytes()
    return data.decode("utf-16" if name.endswith(".fhx") else "utf-8").replace("\r\n", "\n")


def read(*contents, findings=None, policy=None):
    """The settings in these files, by tag and condition."""
    reader = NativeReader(policy or Policy(), findings or Findings())
    with TemporaryDirectory() as folder:
        for number, content in enumerate(contents):
            path = Path(folder, str(number))
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            reader.accept(path, "export")
        return {f"{row.setting.tag} {row.setting.condition}": row.setting for row in reader.rows()}


def warnings_in(*contents):
    findings = Findings()
    read(*contents, findings=findings)
    return " ".join(map(str, findings.warnings))
