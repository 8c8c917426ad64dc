"""The parts of the reference that are generated from the code.

A line `::: checks.gates` in a page stands for the Markdown that `gates()` in this package's `checks` module returns.
"""

import pkgutil
import re

DIRECTIVE = re.compile(r"^::: (\w+)\.(\w+)$", re.MULTILINE)


def fill_in(markdown: str) -> str:
    return DIRECTIVE.sub(_generated, markdown)


def _generated(directive: re.Match[str]) -> str:
    module, function = directive.groups()
    generate = pkgutil.resolve_name(f"{__name__}.{module}:{function}")
    return str(generate())
