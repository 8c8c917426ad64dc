"""Reading a large DeltaV FHX against one a tenth of its size, as a ratio within one run.

    python -m benchmarks.native_exports [--modules 20000] [--seed 0]

The files are UTF-16, as DeltaV writes them. Each module is an instance of a class with four alarms, and has 40 other
attributes. Each file is read in a fresh process, whose peak memory is taken (on Unix). The ratio is of CPU time, which a
busy machine does not distort, and each time is the best of three. It exits with 1 if the limit is missed.
"""

import argparse
import os
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import django

MAX_RATIO = 12
LIMITS = ("HI_HI", "HI", "LO", "LO_LO")
OTHER_ATTRIBUTES = 40
TURNS = 3


class Cost(NamedTuple):
    alarms: int
    cpu_s: float
    added_mib: float  # by the reading, to the peak memory of the process


def attribute(name: str, value: str) -> str:
    return f'  ATTRIBUTE_INSTANCE NAME="{name}"\n  {{\n    VALUE {{ {value} }}\n  }}\n'


def write_fhx(path: Path, modules: int, seed: int) -> None:
    chance = random.Random(seed)
    with path.open("w", encoding="utf-16", newline="\r\n") as file:
        file.write('MODULE_CLASS NAME="LEVEL"\n{\n')
        for limit in LIMITS:
            file.write(attribute(f"{limit}_ALM", f'PRIORITY_NAME="WARNING" ENAB=T INV=F LIMATTR="AI1/{limit}_LIM"'))
        file.write("}\n")
        for number in range(modules):
            file.write(f'MODULE_INSTANCE TAG="LI_{number}" MODULE_CLASS="LEVEL"\n{{\n  DESCRIPTION="Tank {number}"\n')
            for limit in LIMITS:
                file.write(attribute(f"AI1/{limit}_LIM", f"CV={chance.randint(0, 100)}"))
            for other in range(OTHER_ATTRIBUTES):
                file.write(attribute(f"CALC1/PARAM{other}", f"CV={chance.random():.4f}"))
            file.write("}\n")


def peak_mib() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def read(path: Path) -> Cost:
    from alarmreg.dcs.native_formats import NativeReader
    from alarmreg.imports.findings import Findings
    from alarmreg.register.policy import Policy
    from alarmreg.runtime.processes import tune_gc

    tune_gc()  # as the worker does
    before = peak_mib()
    times = []
    for _ in range(TURNS):
        start = time.process_time()
        reader = NativeReader(Policy(), Findings())
        reader.accept(path, path.name)
        alarms = len(reader.rows())
        times.append(time.process_time() - start)
    return Cost(alarms, min(times), peak_mib() - before)


def measure(folder: Path, modules: int, seed: int) -> Cost:
    path = folder / f"{modules}.fhx"
    write_fhx(path, modules, seed)
    with ProcessPoolExecutor(1, get_context("spawn"), initializer=django.setup) as pool:
        cost = pool.submit(read, path).result()
    size = f"{path.stat().st_size / 1e6:.0f} MB"
    print(f"{size:>7}: {cost.alarms:,} alarms, {cost.cpu_s:.2f} s of CPU, {cost.added_mib:.0f} MiB more memory")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--modules", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with TemporaryDirectory(prefix="alarmreg-benchmark-") as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="alarmreg.settings", ALARMREG_HOME=folder, DATABASE_URL="")
        small = measure(Path(folder), options.modules // 10, options.seed)
        large = measure(Path(folder), options.modules, options.seed)
    ratio = large.cpu_s / small.cpu_s
    print(f"{ratio:.1f} times the CPU time (at most {MAX_RATIO})")
    sys.exit(ratio > MAX_RATIO)


if __name__ == "__main__":
    main()
