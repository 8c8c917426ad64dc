"""Chooses the build of Polars that suits this processor.

Polars comes in a quick build, which needs AVX2, and a compatible one. Left to itself it takes the compatible one wherever
that is installed, and where it is not, it warns and then dies of an illegal instruction. So the quick build is asked for
first, and Polars's own warning, which comes before any of its machine code runs, is the sign to take the other.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from alarmreg.common.errors import InputError

PREFERENCE = "POLARS_PREFER_PKG"
QUICK = "32"
COMPATIBLE = "compat"
UNSUITED_PROCESSOR = "Missing required CPU features"
ADVICE = (
    'This processor lacks instructions that Polars needs. Without AVX2, run `pip install "polars[rtcompat]"`. '
    "That still needs SSE4.2 and POPCNT: give a virtual machine the CPU type x86-64-v2, or that of its host."
)


class PolarsLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        warnings.filterwarnings("error", UNSUITED_PROCESSOR, RuntimeWarning)
        for build in (os.environ.get(PREFERENCE) or QUICK, COMPATIBLE):
            os.environ[PREFERENCE] = build
            try:
                return super().exec_module(module)
            except RuntimeWarning as warning:
                if not str(warning).startswith(UNSUITED_PROCESSOR):
                    raise
        raise InputError(ADVICE)


class PolarsFinder:
    """An import hook, so that the choice is made whichever module imports Polars first, and only if one does."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "polars":
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return None
        spec.loader = PolarsLoader(name, spec.loader.path)
        return spec


def install() -> None:
    sys.meta_path.insert(0, PolarsFinder())
