"""Keeps linear algebra to one thread in each process.

The cores are shared out by worker processes, and the last bits of a result would otherwise
depend on the number of threads.
"""

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
