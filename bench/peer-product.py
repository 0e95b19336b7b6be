"""ducc0's time for the value and both slopes at many points, and the adjoint: peer-product.py DEGREE POINTS THREADS.

It knows one sphere only, so it would take this long for each radial term.
"""
import json
import sys
import time

import ducc0
import numpy as np

degree, count, threads = (int(float(word)) for word in sys.argv[1:4])
seconds = np.arange(count) * 5 * 3.1e6 / count
along, turned = 2 * np.pi * seconds / 6810, 2 * np.pi * seconds / 2_360_591
places = np.stack([np.arccos(np.sin(along)), (np.arctan2(0.01 * np.sin(along), np.cos(along)) - turned) % (2 * np.pi)], axis=1)
random = np.random.default_rng(1)
coefficients = random.normal(size=(1, (degree + 1) * (degree + 2))).astype(np.float32).view(np.complex64)
common = dict(lmax=degree, loc=places, epsilon=1e-5, nthreads=threads)


def timed():
    started = time.perf_counter()
    for kind in (dict(spin=0), dict(spin=1, mode="DERIV1")):
        values = ducc0.sht.synthesis_general(alm=coefficients, **kind, **common)
        ducc0.sht.adjoint_synthesis_general(map=values, **kind, **common)
    return time.perf_counter() - started


print(json.dumps({"version": ducc0.__version__, "seconds": sorted(timed() for _ in range(5))[2]}))
