"""Installed outside the checkout. The dependencies are borrowed from the tests' environment, so no network is needed."""

import ast
import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import requests
from django.conf import settings
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.live import environment, eventually, need, run, serving
from tests.system.operation.installations import ROOT, read

REGISTER = "tag,condition,priority,scenario,claimed_pfd\nLAH-温度,HI,High,S-1,0.1\n"
PACKAGES = ["alarmreg", "assessments", "hrmodels"]
EXTRA_OF = {
    "alarmreg/storage/s3.py": "s3",
    "alarmreg/signon/provider.py": "sso",
    "alarmreg/collector/sources/sql/": "sql",
    "alarmreg/collector/sources/opcua/": "opcua",
}
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Just what .dockerignore lets into the image, which shows that to be enough."""
    copy = tmp_path_factory.mktemp("source")
    for name in re.findall(r"^!(.+)", read(".dockerignore"), re.MULTILINE):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, copy)
    return copy


def wheel_of(requirement, folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, requirement], check=True)
    return next(folder.glob("*.whl"))


def installed(wheel, folder):
    """The program, in a new environment."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    subprocess.run([*PIP, "--python", folder, "install", *OFFLINE, wheel], check=True)
    # A folder that is added this way has its own .pth files ignored, and so the checkout stays out of reach.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return shutil.which("alarmreg", path=paths["scripts"])


def submit(browser, page, **fields):
    """Send the last form of a page that has all of these fields."""
    token = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[-1]
    assert all(f'name="{name}"' in page.text for name in fields)
    files = {name: fields.pop(name) for name, value in list(fields.items()) if isinstance(value, tuple)}
    return browser.post(page.url, {"csrfmiddlewaretoken": token, **fields}, files=files)


def follow(browser, server, page, words):
    return browser.get(server.url + re.search(rf'href="([^"]+)">(?:<h2>)?{words}', page.text)[1])


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


def names_of(requirements):
    return {canonicalize_name(Requirement(each).name) for each in requirements}


def test_all_that_the_source_imports_is_a_declared_dependency():
    """Borrowed dependencies would hide one that is not."""
    project, providers = tomllib.loads(read("pyproject.toml"))["project"], packages_distributions()
    used = [("settings", name) for name in (*settings.INSTALLED_APPS, *settings.MIDDLEWARE)]
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        used += [(path.relative_to(ROOT).as_posix(), name) for name in imports_of(path)]
    required = names_of(project["dependencies"])
    in_extra = {extra: names_of(listed) for extra, listed in project["optional-dependencies"].items()}
    needs_nothing = {*sys.stdlib_module_names, *PACKAGES}
    undeclared = set()
    for place, name in used:
        module = name.partition(".")[0]
        extra = EXTRA_OF.get(next(filter(place.startswith, EXTRA_OF), None))
        declared = required | in_extra.get(extra, set())
        is_declared = declared & set(map(canonicalize_name, providers.get(module, ())))
        if module not in needs_nothing and not is_declared:
            undeclared.add(f"{module} in {place}")
    assert undeclared == set()


@pytest.mark.live
def test_a_first_run_of_the_wheel_leads_to_a_login_a_site_and_an_import(source, tmp_path, monkeypatch):
    program = installed(wheel_of(source, tmp_path), tmp_path / "environment")
    monkeypatch.chdir(tmp_path)
    with serving(tmp_path / "My data é", program=program, PYTHONPATH="") as server, requests.Session() as browser:
        browser.trust_env = False
        page = submit(browser, browser.get(server.url), username="admin", password=server.passwords["admin"])
        assert "Add your plant" in page.text
        page = submit(browser, page, name="The works", slug="works", time_zone="Europe/London")
        assets = set(re.findall(r'"(/static/[^"]+)"', page.text))
        assert {browser.get(server.url + asset).status_code for asset in assets} == {200}
        page = follow(browser, server, page, "Register")
        page = follow(browser, server, page, "Import the register")
        job = submit(browser, page, file=("register.csv", REGISTER))
        eventually(lambda: "Preview: 1 " in browser.get(job.url).text, "the preview")

        browser.cookies.clear()  # the manual needs no login
        assert "The alarmreg manual" in browser.get(f"{server.url}/help/").text
        with_table = browser.get(f"{server.url}/help/reference/commands/").text
        assert "<td><code>--web-only</code></td>" in with_table
        guide = browser.get(f"{server.url}/help/guides/first-assessment/").text
        picture = re.search(r'<img src="(/static/help/[^"]+)"', guide)[1]
        assert browser.get(server.url + picture).content.startswith(b"\x89PNG")


def test_installed_from_a_git_url_it_assesses_a_register_and_makes_its_pdf(source, tmp_path):
    need(shutil.which("git"), "git")
    who = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for command in (["init", "--quiet"], ["add", "."], [*who, "commit", "--quiet", "--message=Source"]):
        subprocess.run(["git", *command], cwd=source, check=True)
    program = installed(wheel_of(f"git+{source.as_uri()}", tmp_path), tmp_path / "environment")
    (tmp_path / "register.csv").write_text(REGISTER, encoding="utf-8")
    # With the code page that Windows gives to output that is redirected, and a storage that must stay untouched.
    env = environment(
        tmp_path / "home", PYTHONPATH="", PYTHONIOENCODING="cp1252", ALARMREG_STORAGE=str(tmp_path / "store")
    )
    command = [program, "assess", "register.csv", "--json", "--report", "audit.pdf"]
    printed = subprocess.run(command, env=env, cwd=tmp_path, stdout=subprocess.PIPE, check=True).stdout
    assert [verdict["tag"] for verdict in json.loads(printed)["verdicts"]] == ["LAH-温度"]
    assert (tmp_path / "audit.pdf").read_bytes().startswith(b"%PDF")
    assert not (tmp_path / "home").exists()
    assert not (tmp_path / "store").exists()


@pytest.mark.parametrize(
    ("variable", "value"), [("ALARMREG_PRESUMED_LOST_S", "soon"), ("DATABASE_URL", "mysql:///alarms")]
)
def test_a_variable_that_cannot_work_is_named(tmp_path, variable, value):
    done = run("serve", "--port", 0, env=environment(tmp_path, **{variable: value}))
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert variable in done.stderr
