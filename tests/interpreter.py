"""A pytest plugin that spares the interpreter work which no test needs."""

import sys

import pytest

STACK_WORDS = 2**16


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """Run pytest in one large block of Python's stack.

    CPython keeps frames in blocks of 16 KB. It maps a block when a call needs one and unmaps it on return, so a loop at
    a block's edge makes two system calls on every turn. A frame that is too large for half a megabyte gets a whole
    one, and the frames above it use the rest.
    """

    def run():
        other_plugins = config.pluginmanager.subset_hook_caller("pytest_cmdline_main", [sys.modules[__name__]])
        return other_plugins(config=config)

    run.__code__ = run.__code__.replace(co_stacksize=STACK_WORDS)
    return run()


def pytest_collection_finish():
    """The modules and the tests last for the whole run, so the garbage collector need not search them."""
    from alarmreg.runtime.processes import tune_gc

    tune_gc()
