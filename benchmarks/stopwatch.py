"""`python stopwatch.py RESULT COMMAND...` writes the command's seconds and peak MiB to RESULT.

A process of its own, because on Linux a child's peak memory starts from its parent's.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    started = time.perf_counter()
    status = subprocess.call(sys.argv[2:])
    seconds = time.perf_counter() - started
    units_in_mib = 2**20 if sys.platform == "darwin" else 2**10
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / units_in_mib
    Path(sys.argv[1]).write_text(f"{seconds} {peak}")
    sys.exit(status)
