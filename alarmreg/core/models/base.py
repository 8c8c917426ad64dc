"""Rows that are written once."""

from typing import Any, ClassVar, NoReturn, TypeVar

from django.db import models

M = TypeVar("M", bound="AppendOnly")


class ImmutableError(RuntimeError):
    """Code tried to rewrite history."""


class AppendOnlyQuerySet(models.QuerySet[M]):
    def update(self, **values: Any) -> int:
        if fixed := values.keys() - self.model.SETTLED_LATER:
            raise ImmutableError(f"{self.model.__name__}: {', '.join(sorted(fixed))} cannot be changed")
        return super().update(**values)

    def delete(self) -> NoReturn:
        raise ImmutableError(f"{self.model.__name__} rows are never deleted")


class AppendOnly(models.Model):
    """A row that is never rewritten or deleted."""

    SETTLED_LATER: ClassVar[frozenset[str]] = frozenset()  # the only fields that `update` may set

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ImmutableError(f"{type(self).__name__} rows are never rewritten")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise ImmutableError(f"{type(self).__name__} rows are never deleted")
