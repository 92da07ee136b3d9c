"""`cropquote tariff` on a policy file of the study's size, and its memory at ten times that."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from numpy.testing import assert_allclose

from benchmarks.timing import Row, compare, python
from cropquote.samples.policies import write_sample_policies
from xl_udfs.hosts.embedded.calculation import Calculation
from xl_udfs.hosts.embedded.package import Package

_POLICIES = 842_000
_PANDAS = """
import sys, pandas
keys = ["Région", "Département", "Zone", "Année"]
amounts = ["Superficie", "Capital assuré", "Montant indemnisé"]
sums = pandas.read_csv(sys.argv[1]).groupby(keys)[amounts].sum()
print(sums["Montant indemnisé"].sum() / sums["Capital assuré"].sum())
"""
# A process of its own starts the command, so that the peak is that command's alone.
_PEAK = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - started, peak)
"""


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file, book = Path(folder, "policies.csv"), Path(folder, "tariff.xlsx")
        command = ("-m", "cropquote", "tariff", file, "-o", book)
        write_sample_policies(file, _POLICIES)
        python(*command)()
        assert_allclose(
            Calculation(Package.open(book), book.parent).value("PortfolioRate"), _printed(_PANDAS, file)[0]
        )
        job, peer = f"`cropquote tariff`, {_POLICIES:,} policies", "pandas: import, read and sum"
        yield compare(job, python(*command), peer, python("-c", _PANDAS, file), 1 / 4)

        if sys.platform != "win32":
            write_sample_policies(file, 10 * _POLICIES)
            seconds, peak = _printed(_PEAK, *command)
            assert peak < 1e9, f"{peak / 1e6:,.0f} MB is over the target of 1 GB"
            yield Row(
                f"The same, {10 * _POLICIES:,} policies", seconds, note=f"peak memory {peak / 1e6:,.0f} MB"
            )


def _printed(script: str, *arguments: object) -> list[float]:
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return [float(word) for word in subprocess.check_output(command, text=True).split()]
