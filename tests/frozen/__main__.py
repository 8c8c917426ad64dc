"""Record what this release offers, and store a site made by it. From then on the tests hold later code to both."""

import argparse
import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from alarmreg.common.format_version import release
from tests.frozen import python_names
from tests.live import environment
from tests.system.operation.installations import looking_inside

SITES = Path(__file__).with_name("files")


def record_interfaces(overwrite):
    from tests.frozen import offers  # needs Django to be set up

    for name, listing in offers.INTERFACES.items():
        path = offers.STORED / f"{name}-{release()}.txt"
        if overwrite or not path.exists():
            offers.store(path, listing())

    path = offers.STORED / f"python-{release()}.txt"
    if overwrite or not path.exists():
        path.unlink(missing_ok=True)
        earlier = {line for listing in offers.listings_of("python") for line in offers.read(listing)}
        offers.store(path, set(python_names.defined_in()) - earlier)
    print(f"The listings of {release()} are in {offers.STORED}.")


def store_site(overwrite):
    target = SITES / release()
    if target.exists() and not overwrite:
        print(
            f"Kept {target}. A new version number gets a site of its own; --overwrite replaces one that was never released."
        )
        return
    with TemporaryDirectory() as scratch:
        made = Path(scratch, "made")
        made.mkdir()
        with looking_inside(environment(Path(scratch, "home"), CELERY_BROKER_URL="memory://localhost")) as inside:
            inside("tests.frozen.plant:store_in", made)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(made, target)
    print(f"Stored a site in {target}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.frozen", description=__doc__)
    parser.add_argument(
        "--overwrite", action="store_true", help="replace this version's listings and site, if it was never released"
    )
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    record_interfaces(options.overwrite)
    store_site(options.overwrite)
