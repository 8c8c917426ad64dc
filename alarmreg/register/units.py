"""Whether two engineering units are plainly different. Nothing is converted."""

import re
from functools import lru_cache
from itertools import product

from alarmreg.names import fold


def _pressure_units() -> list[str]:
    """Each as a gauge and as an absolute pressure."""
    units = []
    for names in ("bar", "mbar hpa", "pa", "kpa", "mpa", "psi", "kg/cm2 kgf/cm2"):
        for reference in "ga":
            units.append(" ".join(f"{name} {name}{reference}" for name in names.split()))
    return units


def _flow_units() -> list[str]:
    """Each amount in each length of time."""
    units = []
    for amounts, times in product(_AMOUNTS, _TIMES):
        pairs = product(amounts.split(), times.split())
        units.append(" ".join(map("/".join, pairs)))
    return units


# Each unit's spellings. One that leaves something unsaid, as `bar` does, stands under every unit that it may mean.
_SINGLE = [
    *("c celsius centigrade", "f fahrenheit", "k kelvin"),
    *("%lel lel % pct percent", "%vol vol% % pct percent", "ppm ppmv", "ppb ppbv"),
    *_pressure_units(),
    *("mmh2o mmwc mmwg mm", "inh2o inwc inwg in", "mmhg torr mm", "inhg in", "atm"),
    *("mm", "cm", "m meter meters metre metres", "in inch inches", "ft feet foot"),
    *("a amp amps", "ma", "v volt volts", "kv", "mv", "w", "kw", "mw", "hz", "rpm", "mm/s", "in/s ips"),
]
_AMOUNTS = ["m3 nm3", "m3 sm3", "l liter litre", "gal usgal", "bbl", "kg", "t te tonne tonnes", "lb lbs"]
_TIMES = ["s sec", "min m", "h hr hour", "d day"]
_SHORT = {"gpm": "gal/min", "usgpm": "gal/min", "lpm": "l/min", "tph": "t/h", "bpd": "bbl/d"}
_SPELLINGS = [*_SINGLE, *_AMOUNTS, *_flow_units()]
UNITS = [frozenset(spellings.split()) for spellings in _SPELLINGS]


@lru_cache(maxsize=1024)
def meanings(text: str) -> frozenset[int]:
    """The places in `UNITS` of those that it may stand for. Empty for a spelling that is not known."""
    # Folding makes an O of the ordinal sign, which many type for the degree sign. Others type a star.
    key = re.sub(r"[\s°*.^_()\[\]]|deg(rees?)?", "", fold(text.replace("º", "°")).lower())
    key = _SHORT.get(key, key)
    return frozenset(index for index, spellings in enumerate(UNITS) if key in spellings)


def differ(one: str, other: str) -> bool:
    return bool(meanings(one) and meanings(other)) and meanings(one).isdisjoint(meanings(other))
