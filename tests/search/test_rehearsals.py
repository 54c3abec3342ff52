import subprocess
import sys

import pytest

SCRIPT = """
import qtgraph as qt
from qtgraph.runtime import compiler
from qtgraph.search import cluster_kernel, listing_kernel, pairing, rehearsals
from qtgraph.trellis.ordering import anneal

rehearsals.expect_count()
rehearsals.expect_clusters()
wanted, compiler._wanted = compiler._wanted, {}
kernels = [cluster_kernel.explore, listing_kernel.grow_words, pairing._pair, anneal._slide]
assert sorted(wanted) == sorted(kernel.__name__ for kernel in kernels)
for kernel in kernels:
    wanted[kernel.__name__]()
    assert len(kernel.signatures) == 1, kernel
qt.distance_count(qt.load("gross"))
qt.find_order(qt.load("surface:5"), seconds=0.2)
assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1, 1]
"""


@pytest.mark.slow
def test_each_rehearsal_compiles_what_a_real_job_calls():
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)
