import subprocess
import sys

from builds import ROOT

# The study is no part of the library, so it runs from the project's root.
SCORING = """
import math, pandas
from study.scores import score, table
values = pandas.DataFrame({
    "true_value": 100.0,
    "index_value": [100 * math.exp(0.04), 100 * math.exp(-0.02)],
    "ci_low": [101, 95],
    "ci_high": [107, 101],
})
print(table({"spar": {"thin": score(values)}}, ["thick", "thin"]))
"""


def test_the_table_gives_bias_error_and_coverage_and_marks_a_poor_interval():
    done = subprocess.run([sys.executable, "-c", SCORING], cwd=ROOT, capture_output=True, text=True)

    assert "| spar |  | +1.0 / 3.2 / **50.0** |" in done.stdout, done.stderr
