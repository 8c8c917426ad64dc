"""What a kind of change must offer, so that it can wait for a second approver."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, Self, TypeVar

from django.contrib.auth.models import User
from django.db.models import Model
from django.utils.module_loading import import_string

from alarmreg.core.access import Actor
from alarmreg.core.audit import Changes
from alarmreg.core.models import Site
from alarmreg.proposals.models import ChangedValue, Proposal

M = TypeVar("M", bound=Model)

# Named as strings, since these apps import this one.
CHANGE_CLASSES: dict[str, str] = {
    Proposal.Kind.RULING: "alarmreg.safety.ruling_change.RulingChange",
    Proposal.Kind.PHILOSOPHY: "alarmreg.register.philosophy_change.PhilosophyChange",
    Proposal.Kind.COMPONENT: "alarmreg.safety.component_library.ComponentChange",
}


class ProposedChange(ABC, Generic[M]):
    """A change that is validated but not saved. Making one raises an error if it is not valid today."""

    kind: ClassVar[Proposal.Kind]

    def __init__(self, site: Site, author: User, reason: str) -> None:
        self.site = site
        self.author = author
        self.reason = reason

    @classmethod
    @abstractmethod
    def from_proposal(cls, proposal: Proposal) -> Self:
        """The proposed change, validated again. It raises ConflictError if the proposal's basis has changed."""

    @abstractmethod
    def subject(self) -> str:
        """A short name for what changes."""

    @abstractmethod
    def content(self) -> dict[str, Any]:
        """What is asked for, as JSON."""

    @abstractmethod
    def basis(self) -> dict[str, Any]:
        """What the change was written against, as JSON."""

    @abstractmethod
    def changed_values(self) -> list[ChangedValue]:
        """What the second approver is shown."""

    @abstractmethod
    def save(self, actor: Actor) -> M:
        """Put it in force. Only `proposals.services` calls this, having checked that the actor may."""

    def changes_nothing(self) -> bool:
        return False

    def second_approver(self, actor: Actor) -> User | None:
        return None if actor.user == self.author else actor.user

    def names(self, actor: Actor) -> str:
        """Who put it in force, for a sentence."""
        return f"{self.author} and {actor.user}" if self.second_approver(actor) else str(self.author)

    def with_author(self, actor: Actor, changes: Changes) -> Changes:
        """The changes and their author, for an audit entry that would otherwise name only who accepted them."""
        return {**changes, "proposed_by": (None, self.author)} if self.second_approver(actor) else changes


def change_of(proposal: Proposal) -> ProposedChange[Any]:
    change_class: type[ProposedChange[Any]] = import_string(CHANGE_CLASSES[proposal.kind])
    return change_class.from_proposal(proposal)
