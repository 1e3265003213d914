"""Reading a large file beside pandas, and identifying from it: python -m benchmarks.tables"""

import io
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd

import rid_core as rid
from lessons.tools.your_data.workbench import Workbench

from .report import Report, best_seconds

# Arrow's memory is invisible to tracemalloc, so a new process reports its own peak.
_PEAK = """
import re, sys, rid_core
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
rid_core.read_table(b"t,y\\n0.5,1\\n1.5,2")
before = peak()
rid_core.read_table(sys.stdin.buffer.read())
print(peak() - before)
"""


def measurements(rows: int) -> bytes:
    """A million rows come to just under the limit of 50 MB."""
    u = rid.input_signal("white", rows, seed=1)
    y = rid.Model(a=[-1.2, 0.5], b=[1, 0.5]).simulate(u, noise=0.1, seed=1)
    table = pd.DataFrame({"t": np.arange(rows), "u": u, "y": y})
    return table.to_csv(index=False, float_format="%.18f").encode()


def step_test(rows: int, time_constant: float) -> pd.DataFrame:
    t = np.arange(rows)
    since = np.maximum(t - rows // 10 - time_constant / 5, 0)
    noise = np.random.default_rng(1).normal(0, 0.1, rows)
    columns = {
        "t": t,
        "u": 50 * (t >= rows // 10),
        "y": 20 - 30 * np.expm1(-since / time_constant) + noise,
    }
    return rid.read_table(pd.DataFrame(columns).to_csv(index=False, float_format="%.3f").encode())


def first_model(table: pd.DataFrame) -> None:
    Workbench(table, "", {}).lab().view()


def peak_kilobytes(content: bytes) -> int:
    return int(subprocess.check_output([sys.executable, "-c", _PEAK], input=content))


def main() -> None:
    report, small, large = Report(), measurements(100_000), measurements(1_000_000)
    awkward = large.replace(b",", b";").replace(b".", b",") + b"# end\n"
    short, ours, theirs, slow, told = best_seconds(
        *(partial(rid.read_table, content) for content in (small, large)),
        lambda: pd.read_csv(io.BytesIO(large)),
        partial(rid.read_table, awkward),
        lambda: pd.read_csv(io.BytesIO(awkward), sep=";", decimal=",", comment="#"),
        rounds=3,
    )
    report.figure("A clean file of a million rows, s", ours)
    report.figure("That, over pandas.read_csv's time", ours / theirs, most=3)
    report.figure("With decimal commas and a comment, over pandas told so", slow / told, most=4)
    report.figure("Time for a million rows over 100,000", ours / short, most=13)
    growth = peak_kilobytes(large) / peak_kilobytes(small)
    report.figure("Peak memory for a million rows over 100,000", growth, most=13)
    tables = map(rid.read_table, (small, large))
    short, long = best_seconds(*(partial(first_model, table) for table in tables), rounds=3)
    report.figure("The page's first model from a million rows, s", long, most=1)
    report.figure("That, over 100,000 rows", long / short, most=13)
    for name, pace in (("slow", 50_000), ("fast", 12)):
        (seconds,) = best_seconds(partial(first_model, step_test(1_000_000, pace)), rounds=3)
        report.figure(f"The same for a step test of a {name} plant, s", seconds, most=1)
    report.finish()


if __name__ == "__main__":
    main()
