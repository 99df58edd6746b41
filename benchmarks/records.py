"""Time `smallfisheries assess` on one-row-per-animal files of growing size, with its peak memory.

Run as `python benchmarks/records.py`. The xlsx files need openpyxl, from the `test` extra.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

SIZES = {"csv": (10_000, 250_000, 500_000, 1_000_000, 2_000_000), "xlsx": (100_000, 200_000, 400_000)}
STAGE_SHARES = {"I": 0.62, "II": 0.30, "III": 0.06, "IV": 0.02}


def animals(count: int) -> pd.DataFrame:
    """Ten years of records in no order. Each has its own tag, so that reading cannot live on repeats."""
    generator = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "Tag": np.arange(count),
            "Date": np.datetime64("2005-01-01") + generator.integers(0, 3652, count),
            "Site": generator.choice(["Andavadoaka", "Nosy Hao", "Lamboara"], count),
            "Stage": generator.choice(list(STAGE_SHARES), count, p=list(STAGE_SHARES.values())),
            "Weight": generator.lognormal(0, 0.5, count).round(3),
        }
    )


def assess(path: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU and peak resident megabytes for one run of the command."""
    command = [sys.executable, "-m", "smallfisheries", "assess", str(path), "--json"]
    start, cpu_seconds, peak = time.perf_counter(), 0.0, 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            # In a virtual environment on Windows, python.exe is a launcher and its child does the work.
            worker = (process.children() or [process])[0] if psutil.WINDOWS else process
            peak, cpu_seconds = max(peak, worker.memory_info().rss), sum(worker.cpu_times()[:2])
        time.sleep(0.02)
    seconds = time.perf_counter() - start
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return seconds, cpu_seconds, peak / 1e6


def main() -> None:
    print(
        "| Format | Records | File, MB | Seconds | CPU seconds | Peak memory, MB |\n|---|--:|--:|--:|--:|--:|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for kind, sizes in SIZES.items():
            for size in sizes:
                path, records = Path(folder, f"animals.{kind}"), animals(size)
                (records.to_csv if kind == "csv" else records.to_excel)(path, index=False)
                seconds, cpu_seconds, megabytes = assess(path)
                figures = f"{seconds:.1f} | {cpu_seconds:.1f} | {megabytes:.0f}"
                print(f"| {kind} | {size:,} | {path.stat().st_size / 1e6:.1f} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
