"""Performance shaping factors: groups of choices whose levels multiply an error rate."""

import functools

from hrmodels.fields import Levels, Record, levels_of


class Factors(Record):
    """A group of factors, each a choice whose levels carry a multiplier. A level without one means certain failure."""

    @classmethod
    @functools.cache
    def scales(cls) -> dict[str, Levels]:
        return {name: levels_of(field) for name, field in cls.model_fields.items()}

    def fatal(self) -> list[str]:
        """The factors whose level makes failure certain."""
        return [name for name in self.scales() if self._multiplier(name) is None]

    def multipliers(self) -> dict[str, float]:
        """By factor, the multipliers other than 1."""
        multipliers = {}
        for name in self.scales():
            value = self._multiplier(name)
            if value is not None and value != 1:
                multipliers[name] = value
        return multipliers

    def _multiplier(self, name: str) -> float | None:
        level = getattr(self, name)
        return self.scales()[name][level].value

    def rating(self, name: str) -> str:
        return f"{name} {getattr(self, name)}".replace("_", " ")

    def product_shown(self) -> str:
        shown = []
        for name, value in self.multipliers().items():
            shown.append(f"{value:g} ({self.rating(name)})")
        return " × ".join(shown) or "all nominal"
