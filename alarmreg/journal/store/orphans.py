"""Clearing away the files that compaction has replaced, and those of imports that never came to be committed."""

from django.core.files.storage import default_storage
from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.journal.models import Ledger, Stray
from alarmreg.journal.store import files


def referenced_files() -> set[str]:
    """Every file that the store needs. Any other may be deleted an hour after it was last among them."""
    names: set[str] = set()
    for ledger in Ledger.objects.iterator():
        names.update(ledger.manifest.files())
    return names


def listed_files() -> set[str]:
    names: set[str] = set()
    for site in Site.objects.all():
        names.update(files.list_files(files.site_folder(site)))
    return names


def delete_orphans() -> None:
    due = timezone.now() - files.GRACE
    orphans = listed_files() - referenced_files()
    noted = dict(Stray.objects.values_list("name", "seen_at"))
    Stray.objects.bulk_create([Stray(name) for name in orphans - noted.keys()], ignore_conflicts=True)
    for name, seen_at in noted.items():
        if name in orphans and seen_at > due:
            continue
        if name in orphans:
            default_storage.delete(name)
        Stray.objects.filter(name=name).delete()
