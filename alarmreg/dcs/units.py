"""Whether two engineering units are plainly different. Nothing is converted."""

import re
from functools import lru_cache

from alarmreg.names import fold

# Each unit's spellings. One that leaves something unsaid, as `bar` does, stands under every unit that it may mean.
_SINGLE = [
    *("c celsius centigrade", "f fahrenheit", "k kelvin"),
    *("%lel lel % pct percent", "%vol vol% % pct percent", "ppm ppmv", "ppb ppbv"),
    *(
        " ".join(f"{name} {name}{reference}" for name in names.split())
        for names in ("bar", "mbar hpa", "pa", "kpa", "mpa", "psi", "kg/cm2 kgf/cm2")
        for reference in "ga"  # gauge and absolute
    ),
    *("mmh2o mmwc mmwg mm", "inh2o inwc inwg in", "mmhg torr mm", "inhg in", "atm"),
    *("mm", "cm", "m meter meters metre metres", "in inch inches", "ft feet foot"),
    *("a amp amps", "ma", "v volt volts", "kv", "mv", "w", "kw", "mw", "hz", "rpm", "mm/s", "in/s ips"),
]
_AMOUNTS = ["m3 nm3", "m3 sm3", "l liter litre", "gal usgal", "bbl", "kg", "t te tonne tonnes", "lb lbs"]
_TIMES = ["s sec", "min m", "h hr hour", "d day"]
_FLOWS = [
    " ".join(f"{amount}/{time}" for amount in amounts.split() for time in times.split())
    for amounts in _AMOUNTS
    for times in _TIMES
]
_SHORT = {"gpm": "gal/min", "usgpm": "gal/min", "lpm": "l/min", "tph": "t/h", "bpd": "bbl/d"}
UNITS = [frozenset(spellings.split()) for spellings in (*_SINGLE, *_AMOUNTS, *_FLOWS)]


@lru_cache(maxsize=1024)
def meanings(text: str) -> frozenset[int]:
    """The places in `UNITS` of those that it may stand for. Empty for a spelling that is not known."""
    # Folding makes an O of the ordinal sign, which many type for the degree sign. Others type a star.
    key = re.sub(r"[\s°*.^_()\[\]]|deg(rees?)?", "", fold(text.replace("º", "°")).lower())
    return frozenset(at for at, spellings in enumerate(UNITS) if _SHORT.get(key, key) in spellings)


def differ(one: str, other: str) -> bool:
    return bool(meanings(one) and meanings(other)) and meanings(one).isdisjoint(meanings(other))
