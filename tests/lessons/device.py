"""Compiles the C of the page for one's own data, and runs it on whole records."""

import ctypes
import os
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import rid_core as rid
from lessons.tools.your_data import device
from lessons.tools.your_data.workbench import Workbench

STRICT = "-pedantic -Wall -Wextra -Werror -Wshadow -Wdouble-promotion -Wconversion"
_DRIVER = """
#include "arx.h"
static arx_state s;
void start(int from_page) { if (from_page) arx_init_from_page(&s); else arx_init(&s); }
void run(const double *in, long rows, int every, double *out)
{
    for (; rows--; in += ARX_SIGNALS) {
        const arx_real predicted = arx_step(&s, %s);
        if (rows %% every) continue;
        *out++ = (double)predicted;
        *out++ = s.learning;
        for (int i = 0; i < ARX_N; i++) *out++ = (double)s.theta[i];
#if ARX_SIGNALS > 1
        for (int i = 0; i < ARX_SIGNALS - 1; i++) *out++ = (double)arx_gain(&s, i);
#endif
    }
}
"""


def analysed(columns, **settings):
    """The first column is the output, and the others are the inputs."""
    table = rid.read_table(pd.DataFrame(columns).to_csv(index=False).encode())
    inputs = ",".join(str(i + 2) for i in range(len(columns) - 1))
    roles = {"output": "1", "inputs": inputs, "time": "none", "structure": "arx", "remove": "mean"}
    bench = Workbench(table, "data.csv", {})
    return bench.analysis(bench.lab().settings(**roles | {"last": len(table)} | settings))


def compile_in(folder, command):
    if not shutil.which(program := command.split()[0]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {program} on PATH")
    subprocess.run(command.split(), cwd=folder, check=True)


class Device:
    def __init__(self, analysis, folder, real="float", flags=""):
        self.analysis, self.n = analysis, len(analysis.structure.names)
        arguments = (f"(arx_real)in[{i}]" for i in range(analysis.signals.measured.shape[1]))
        (folder / "arx.h").write_text(device.c_header(analysis, "data.csv"))
        (folder / "run.c").write_text(_DRIVER % ", ".join(arguments))
        switch = "-DARX_DOUBLE" * (real == "double")
        compile_in(
            folder, f"gcc -std=c99 {STRICT} {switch} {flags} -shared -fPIC run.c -o {real}.so"
        )
        self.library = ctypes.CDLL(folder / f"{real}.so")

    def start(self, from_page=False):
        self.library.start(from_page)
        return self

    def run(self, *signals, every=1):
        """Keeps one sample in ``every``, counted back from the last."""
        rows = np.ascontiguousarray(np.column_stack(signals), float)
        out = np.empty((-(-len(rows) // every), 1 + self.n + rows.shape[1]))
        self.library.run(rows.ctypes, ctypes.c_long(len(rows)), every, out.ctypes)
        theta, gain = np.split(out[:, 2:], [self.n], axis=1)
        return SimpleNamespace(predicted=out[:, 0], learning=out[:, 1] > 0, theta=theta, gain=gain)

    def replay(self):
        signals = self.analysis.signals
        return self.start().run(signals.measured[signals.fitted])
