"""Signals that tell the verdicts, and whatever else is calculated, that an input has changed.

Services send these inside their transaction, bulk writes included. Each carries `site` and a `cause` for people.
"""

from django.dispatch import Signal

# A site is new. This one carries the `actor` alone.
site_created = Signal()

# The revision of record of some `records` changed. The sender is their model.
records_changed = Signal()

# The journal of some `consoles` changed, or an approver's ruling on them.
consoles_changed = Signal()

# Something changed that bears on the whole site, such as its philosophy.
site_changed = Signal()
