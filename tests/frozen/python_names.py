"""The modules of the product and the public names that each defines, as `module` and `module:name`."""

import ast
from pathlib import Path

PACKAGES = ["alarmreg", "assessments", "hrmodels"]
NOT_OFFERED = {"migrations", "compat", "__main__"}


def defined_in(root=Path(__file__).parents[2]):
    for package in PACKAGES:
        for file in (root / package).rglob("*.py"):
            parts = file.relative_to(root).with_suffix("").parts
            if NOT_OFFERED.intersection(parts):
                continue
            module = ".".join(parts).removesuffix(".__init__")
            yield module
            for name in _names(ast.parse(file.read_bytes()).body):
                if not name.startswith("_"):
                    yield f"{module}:{name}"


def _names(statements):
    """A name that is only imported is left out, unless `__all__` has it. So is one that only some settings define."""
    for statement in statements:
        match statement:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                yield name
            case ast.Assign([ast.Name("__all__")], names):
                yield from ast.literal_eval(names)
            case ast.Assign(targets):
                for target in targets:
                    yield from _assigned(target)
            case ast.AnnAssign(target, _, ast.expr()):
                yield from _assigned(target)
            case ast.If(_, then, otherwise):
                yield from set(_names(then)) & set(_names(otherwise))


def _assigned(target):
    for node in ast.walk(target):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
