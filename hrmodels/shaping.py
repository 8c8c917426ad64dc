"""Performance shaping factors: groups of choices whose levels multiply an error rate."""

import functools

from hrmodels.fields import Levels, Record, levels_of


class Factors(Record):
    """Every field is a choice whose levels carry a multiplier. A level without one means certain failure."""

    @classmethod
    @functools.cache
    def scales(cls) -> dict[str, Levels]:
        return {name: levels_of(field) for name, field in cls.model_fields.items()}

    def fatal(self) -> list[str]:
        """The factors whose level makes failure certain."""
        return [name for name, levels in self.scales().items() if levels[getattr(self, name)].value is None]

    def multipliers(self) -> dict[str, float]:
        """By factor, the multipliers other than 1."""
        values = {name: levels[getattr(self, name)].value for name, levels in self.scales().items()}
        return {name: value for name, value in values.items() if value is not None and value != 1}

    def rating(self, name: str) -> str:
        return f"{name} {getattr(self, name)}".replace("_", " ")

    def product_shown(self) -> str:
        shown = (f"{value:g} ({self.rating(name)})" for name, value in self.multipliers().items())
        return " × ".join(shown) or "all nominal"
