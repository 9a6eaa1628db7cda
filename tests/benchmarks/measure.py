"""Timing and reporting for the benchmarks."""

import tracemalloc
from statistics import median
from time import perf_counter


def seconds(*calls, repeats=30):
    """Each call's median time. They take turns, so that a busy machine slows all alike."""
    times = [[] for _ in calls]
    for _ in range(repeats):
        for call, taken in zip(calls, times, strict=True):
            call()  # warm the caches that the other calls emptied
            start = perf_counter()
            call()
            taken.append(perf_counter() - start)
    return [median(taken) for taken in times]


def peak_mb(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def ms(time):
    return f"{time * 1e3:,.{2 if time < 0.01 else 0}f} ms"


def report(what, figure, baseline, holds):
    print(f"{'ok  ' if holds else 'MISS'} {what:<44} {figure:<22} {baseline}", flush=True)
