"""Released modules and names that have moved go on working under their old names, with a DeprecationWarning."""

import importlib.util
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from alarmreg.compat.moved import MOVED


class OldNameFinder:
    """An import hook. It steps in only for the modules that the table names, so that no other module pays for it."""

    def __init__(self, moved: dict[str, str]) -> None:
        self.moved = moved
        self.old_modules = {old.partition(":")[0] for old in moved}
        self.roots = tuple({old.partition(".")[0] + "." for old in moved})

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith(self.roots) or not self.is_old(name):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:
            spec.loader = LivingModuleLoader(name, spec.origin, self)
            return spec
        return ModuleSpec(name, GoneModuleLoader(self), is_package=True)  # type: ignore[arg-type]

    def is_old(self, module: str) -> bool:
        """Whether the table names this module, a module inside it, or the package that it moved with."""
        if module in self.old_modules or self.new_module(module):
            return True
        return any(old.startswith(module + ".") for old in self.old_modules)

    def new_module(self, module: str) -> str | None:
        if module in self.moved:
            return self.moved[module]
        package, _, child = module.rpartition(".")
        new_package = self.new_module(package) if package else None
        if not new_package or new_package.startswith(package + "."):
            return None
        if not hasattr(importlib.import_module(new_package), "__path__"):
            return None
        candidate = f"{new_package}.{child}"
        return candidate if importlib.util.find_spec(candidate) else None

    def new_name(self, old: str) -> str:
        """Where the table's `module:name` is now, in the same form."""
        new = self.moved[old]
        if ":" in new:
            return new
        module = old.partition(":")[0]
        return f"{self.new_module(module) or module}:{new}"

    def old_names(self, module: str) -> list[str]:
        prefix = f"{module}:"
        return [old.removeprefix(prefix) for old in self.moved if old.startswith(prefix)]

    def serve_old_names(self, module: ModuleType) -> None:
        """Give the module a `__getattr__`, which Python asks only for names that the module lacks."""
        new_module = self.new_module(module.__name__)

        def old_name(name: str) -> Any:
            old = f"{module.__name__}:{name}"
            if old in self.moved:
                new = self.new_name(old)
                warn(old, new)
                return pkgutil.resolve_name(new)
            if new_module and name == "__all__":
                return [*public_names(importlib.import_module(new_module)), *self.old_names(module.__name__)]
            if new_module and not name.startswith("__"):
                return getattr(importlib.import_module(new_module), name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module).setdefault("__getattr__", old_name)


class LivingModuleLoader(SourceFileLoader):
    """Loads a module that still exists but has lost names."""

    def __init__(self, name: str, path: str, finder: OldNameFinder) -> None:
        super().__init__(name, path)
        self.finder = finder

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = ModuleType(spec.name)
        self.finder.serve_old_names(module)
        return module


class GoneModuleLoader:
    """Makes a module that has nothing but old names."""

    def __init__(self, finder: OldNameFinder) -> None:
        self.finder = finder

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        warn(module.__name__, self.finder.new_module(module.__name__))
        self.finder.serve_old_names(module)


def public_names(module: ModuleType) -> list[str]:
    """What `import *` takes from the module."""
    if hasattr(module, "__all__"):
        return list(module.__all__)
    return [name for name in vars(module) if not name.startswith("_")]


def warn(old: str, new: str | None) -> None:
    has_successor = new and not new.startswith(__name__)
    advice = f" Use {new}." if has_successor else ""
    warnings.warn(f"{old} is deprecated.{advice}".replace(":", "."), DeprecationWarning, stacklevel=3)


def install() -> None:
    sys.meta_path.insert(0, OldNameFinder(MOVED))
