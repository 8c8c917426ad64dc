"""Whether the text in a header's brackets, or in a row below the header, is a unit."""

import re

from alarmreg.tabular.text_parsers import normalize

ENGINEERING = re.compile(
    r"%.{0,10}|[°º*]\s?[cfk]?|deg\.? ?[cfk]|[cfk]|(?:m?bar|[hkm]?pa|psi)\s?\(?[ga]?\)?|atm|(?:mm|in) ?(?:h2o|wc|wg|hg)"
    r"|[mck]?m|in|ft|[mk]?[av]|[km]?w|hz|rpm|pp[mb]v?|ph|kg|t|lbs?|l|[ns]?m3|gpm|(?!y/n|n/a)[a-z]{1,3}3?/[a-z]{1,3}2?"
)
OTHER = re.compile(
    r"m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|weeks|months|years|yrs?|y/n|yes/no|eu|[-–—]"
    r"|(?:1|events?)? ?(?:/|per )[\d,. ]*[a-z]+|[a-z]+\^?-1|[hms]{1,2}(?::[ms]{2})+|[dmy]{2,4}(?:[-./][dmy]{2,4}){2}"
)


def is_engineering_unit(text: str) -> bool:
    return bool(ENGINEERING.fullmatch(normalize(text.replace("º", "°"))))


def is_unit(text: str) -> bool:
    bare = text.strip("()[] ")
    return is_engineering_unit(bare) or bool(OTHER.fullmatch(normalize(bare)))
