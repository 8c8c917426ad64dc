"""Clearing away the files that compaction has replaced, and those of imports that never came to be committed."""

from django.core.files.storage import default_storage
from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.journal.models import Ledger, Stray
from alarmreg.journal.store import files


def referenced_files() -> set[str]:
    """Every file that the store needs. Any other may be deleted an hour after it was last among them."""
    return {name for ledger in Ledger.objects.iterator() for name in ledger.manifest.files()}


def listed_files() -> set[str]:
    return {name for site in Site.objects.all() for name in files.listed(files.site_folder(site))}


def delete_orphans() -> None:
    due = timezone.now() - files.GRACE
    unnamed = listed_files() - referenced_files()
    noted = dict(Stray.objects.values_list("name", "seen_at"))
    Stray.objects.bulk_create([Stray(name) for name in unnamed - noted.keys()], ignore_conflicts=True)
    for name, seen_at in noted.items():
        if name in unnamed and seen_at > due:
            continue
        if name in unnamed:
            default_storage.delete(name)
        Stray.objects.filter(name=name).delete()
