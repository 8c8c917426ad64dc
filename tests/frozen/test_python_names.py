"""Every module and public name of a release still imports, if need be through `alarmreg.compat`."""

import importlib
import pkgutil
import sys

import pytest

from alarmreg import compat
from tests.frozen import offers, python_names

ONLY_WITH_SIGN_ON = "alarmreg.signon.provider"  # it cannot be imported while sign-on is off, so its source is read


def failures(names):
    found = []
    for name in names:
        try:
            pkgutil.resolve_name(name if ":" in name else f"{name}:")
        except (ImportError, AttributeError) as error:
            found.append(f"{name}: {error}")
    return found


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_name_still_imports():
    listings = offers.listings_of("python")
    defined = set(python_names.defined_in())
    assert len(listings) > 1
    for listing in listings:
        names = set(offers.read(listing))
        with_sign_on = {name for name in names if name.partition(":")[0] == ONLY_WITH_SIGN_ON}
        assert failures(sorted(names - with_sign_on)) == [], listing.name
        assert with_sign_on <= defined, listing.name


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_entry_of_the_table_leads_somewhere():
    assert failures(compat.MOVED) == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_no_old_name_has_been_taken_by_something_else():
    finder = compat.OldNameFinder(compat.MOVED)
    for old in compat.MOVED:
        if ":" in old:
            assert pkgutil.resolve_name(old) == pkgutil.resolve_name(finder.new_name(old)), old


MOVED = {
    "plant.old:siren": "alarm",
    "plant.kept:permissive": "interlock",
    "plant.old": "plant.new",
    "plant.old:trip": "plant.kept:interlock",
    "plant.kept:shutdown": "plant.kept:interlock",
    "plant.old_unit": "plant.unit",
    "plant.gone.split:flood": "plant.new:alarm",
}
FILES = {
    "plant/__init__.py": "",
    "plant/new.py": "alarm = object()",
    "plant/kept.py": "interlock = object()",
    "plant/unit/__init__.py": "",
    "plant/unit/pump.py": "seal = object()",
}


@pytest.fixture
def plant(tmp_path, monkeypatch):
    for name, source in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    finder = compat.OldNameFinder(MOVED)
    monkeypatch.setattr(sys, "meta_path", [finder, *sys.meta_path])
    yield
    for name in list(sys.modules):
        if name.partition(".")[0] == "plant":
            del sys.modules[name]


@pytest.mark.parametrize(
    ("statement", "new", "warning"),
    [
        ("from plant.old import alarm as got", "plant.new:alarm", "plant.old is deprecated. Use plant.new."),
        ("from plant import old; got = old.alarm", "plant.new:alarm", "Use plant.new."),
        ("from plant.old import *; got = alarm", "plant.new:alarm", "Use plant.new."),
        ("from plant.old import *; got = siren", "plant.new:alarm", "is deprecated."),
        ("from plant.old import siren as got", "plant.new:alarm", "Use plant.new.alarm."),
        ("from plant.kept import permissive as got", "plant.kept:interlock", "Use plant.kept.interlock."),
        ("from plant.old import trip as got", "plant.kept:interlock", "Use plant.kept.interlock."),
        ("from plant.kept import shutdown as got", "plant.kept:interlock", "plant.kept.shutdown is deprecated."),
        ("from plant.old_unit.pump import seal as got", "plant.unit.pump:seal", "Use plant.unit.pump."),
        ("from plant.gone.split import flood as got", "plant.new:alarm", "Use plant.new.alarm."),
    ],
)
def test_an_old_name_gives_the_new_thing_and_warns_its_user(plant, statement, new, warning):
    program = {}
    with pytest.warns(DeprecationWarning, match="is deprecated") as caught:
        exec(compile(statement, "program.py", "exec"), program)
    assert program["got"] is pkgutil.resolve_name(new)
    assert any(warning in str(each.message) for each in caught)
    assert caught[-1].filename == "program.py"


@pytest.mark.filterwarnings("error")
def test_other_names_are_as_they_were(plant):
    kept = importlib.import_module("plant.kept")
    assert hasattr(kept, "interlock")
    assert not hasattr(kept, "never_offered")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("plant.never_offered")
