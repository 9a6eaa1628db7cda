"""Pope's VPA written the obvious way: the tests' second opinion and the benchmark's baseline."""

from math import exp, log


def plain_vpa(catch, m, window, stable=True, passes=2000):
    """Numbers from lists of ages by years: equal oldest F, and plain iteration of a recent mean."""
    ages, years = len(catch), len(catch[0])
    n = [[0.0] * years for _ in range(ages)]
    f = [[0.3] * years for _ in range(ages)]
    for _ in range(passes):
        for y in reversed(range(years)):
            for a in range(ages):
                pulse = catch[a][y] * exp(m[a] / 2)
                if a == ages - 1:
                    f[a][y] = f[a - 1][y]
                if a == ages - 1 or y == years - 1:
                    n[a][y] = pulse / (1 - exp(-f[a][y]))
                    continue
                survivors = n[a + 1][y + 1]
                if stable and a == ages - 2:
                    survivors *= 1 - exp(-f[a + 1][y + 1] - m[a + 1])
                n[a][y] = survivors * exp(m[a]) + pulse
                f[a][y] = log(n[a][y] / survivors) - m[a]
        change = 0
        for row in f[:-1]:
            mean = sum(row[-window - 1 : -1]) / window
            change, row[-1] = max(change, abs(mean / row[-1] - 1)), mean
        if change < 1e-10:
            return n
        if f[-2][-1] < 1e-3:
            break
    return None
