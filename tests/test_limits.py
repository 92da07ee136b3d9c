"""Each limit is refused by name, in a process that has too little memory and time to try the job."""

import subprocess
import sys

import pytest

PRELUDE = """
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from xl_udfs.calls import call
law, cover = [["family", "gamma"], ["shape", 2.0], ["scale", 1.0]], [[0.0, 0.0], [9.0, 9.0]]
values = [[float(n)] for n in range(1, 20_001)]
claims = [["claims", "farm"], *([1.0, f"farm {n}"] for n in range(50_000))]
"""
CASES = {
    '"WEIBULL_FIT", [[[1.0] * 16_384] * 1_048_576]': "10,000,000",
    '"MC_PREMIUM", [law, cover, 1e12]': "10,000,000",
    '"MC_YEARS", [law, cover, 1e7, 1.0, 101.0]': "1,000,000,000",
    '"MC_SUMMARY", [law, cover, 10.0, 1.0, 5e7]': "1,000,000",
    '"DIST_TEST", [values, "weibull", 100_001.0]': "100,000",
    '"DIST_TEST", [values, "weibull", 100_000.0]': "1,000,000,000",
    '"KMEANS_GROUPS", [values, 101.0]': "100",
    '"FCM_MEMBERSHIP", [values, 1e4]': "100",
    '"CLUSTER_COMPARE", [values, 1e4]': "100",
    '"BURNING_COST_TABLE", [values, values, values, values]': "10,000,000",
    '"FREQUENCY_GLM", [claims, "claims", "farm"]': "500",
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
@pytest.mark.parametrize("case", CASES)
def test_a_request_past_a_limit_is_refused_at_once(case):
    script = f"{PRELUDE}print(ascii(call({case}).message))"

    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)

    assert "limit" in done.stdout, done.stderr
    assert CASES[case] in done.stdout
