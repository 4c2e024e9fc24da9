"""Writes the tables beside this file, from mpmath at many digits. It shares no code with the crate.

Each line holds a name, its arguments, a bar, and its values. Run it with mpmath installed.
"""

import itertools
import math
import random
from pathlib import Path

import mpmath as mp

INF = math.inf
mp.mp.dps = 50


def line(name, arguments, values):
    shown = (repr(float(mp.re(value))) for value in values)
    return " ".join([name, *(repr(float(each)) for each in arguments), "|", *shown])


def around_peak(log_density, mode, unit, low, high):
    peak = min(max(mode, low), high)
    top = log_density(peak)
    if peak != mode:
        unit = min(unit, 1 / abs(mp.diff(log_density, peak)))
    steps = [peak + sign * unit * size for sign in (-1, 1) for size in (0, 2, 5, 12, 30, 70)]
    cuts = sorted({min(max(step, low), high) for step in steps})
    integrand = lambda t: mp.exp(log_density(peak + unit * t) - top)  # noqa: E731
    cuts = [(cut - peak) / unit for cut in cuts]
    return top + mp.log(unit * mp.quad(integrand, cuts, method="gauss-legendre", maxdegree=4))


def gamma_mass(log_shape, log_pull, low, high):
    shape, pull = mp.exp(log_shape), mp.exp(log_pull)
    if shape > 50:
        kernel = lambda t: shape * t - pull * mp.expm1(t)  # noqa: E731
        return around_peak(kernel, mp.mpf(log_shape) - log_pull, shape**-0.5, low, high)
    start, end = pull * mp.exp(low), pull * mp.exp(high)
    if start < 1 and end < 1:
        mass = mp.gammainc(shape, 0, end) - (mp.gammainc(shape, 0, start) if start else 0)
    else:
        mass = mp.gammainc(shape, start) - (mp.gammainc(shape, end) if end < 1e30 else 0)
    return mp.log(mass) + pull - shape * log_pull


def beta_mass(log_a, log_b, logit, low, high):
    a, b, logit = mp.exp(log_a), mp.exp(log_b), mp.mpf(logit)
    whole = lambda z: a * z - (a + b) * mp.log1p(mp.exp(z))  # noqa: E731
    if min(a, b) > 50:
        kernel = lambda t: whole(logit + t) - whole(logit)  # noqa: E731
        return around_peak(kernel, mp.log(a / b) - logit, mp.sqrt(1 / a + 1 / b), low, high)
    below = lambda a, b, z: mp.betainc(a, b, 0, 1 / (1 + mp.exp(-min(z, 0))))  # noqa: E731
    with mp.workdps(250):
        mass = below(a, b, logit + high) - below(a, b, logit + low)
        mass += below(b, a, -logit - low) - below(b, a, -logit - high)
    return mp.log(mass) - whole(logit)


def count_mass(ratio, count, low, high):
    """`ratio(k)` is the chance of k + 1 over that of k."""
    total = mp.mpf(low <= 0 <= high)
    for direction, length in ((1, high), (-1, min(-low, count))):
        term, step = mp.mpf(1), 0
        while step < length and term > total * 1e-20:
            term *= ratio(count + step) if direction > 0 else 1 / ratio(count - step - 1)
            total, step = total + term, step + 1
    return mp.log(total)


def masses():
    ends = [(-INF, 0), (0, INF), (0, 1e-9), (-0.3, 2), (-40, 0)]
    for (log_shape, log_pull), (low, high) in itertools.product(
        [
            (-7, -900),
            (-60, -3),
            (-2, 1),
            (0, 9),
            (1, -30),
            (3, 3.2),
            (14, 14.003),
            (30, 30),
            (9, 2),
        ],
        ends,
    ):
        with mp.workdps(90):
            arguments = (log_shape, log_pull, low, high)
            yield line("gamma", arguments, [gamma_mass(*arguments)])
    for (a, b, logit), (low, high) in itertools.product(
        [
            (-4, -4, 0),
            (-3, 0, 60),
            (-40, 2, -5),
            (0.4, 0.4, 1e-7),
            (3, -1, -9),
            (1, 5, 1),
            (17.7, 17.7, 4e-6),
            (9, 25, -16.01),
            (30, 30, 0),
            (8, 7, 5),
        ],
        ends,
    ):
        yield line("beta", (a, b, logit, low, high), [beta_mass(a, b, logit, low, high)])
    for slope, precision, (low, high) in itertools.product(
        [-1e6, -3, 0, 40], [1e-12, 1, 1e9], ends
    ):
        with mp.workdps(80):
            root, mode = mp.sqrt(precision), mp.mpf(slope) / precision
            a, b = sorted(mp.sign(mode - 0.1) * root * (mode - end) for end in (low, high))
            mass = (mp.erfc(a / mp.sqrt(2)) - mp.erfc(b / mp.sqrt(2))) * mp.sqrt(mp.pi / 2) / root
            yield line("normal", (slope, precision, low, high), [mp.log(mass) + slope * mode / 2])
    runs = [(0, INF), (-INF, 0), (-10, 10), (0, 777), (-3000, 0)]
    for low, high in runs:
        for count, log in [(0, -50), (2, 1), (3, 7), (900, 2), (1e6, 13.816), (1e12, 27.632)]:
            if count < 1e9 or high - low < INF:
                mass = count_mass(lambda k, log=log: mp.exp(log) / (k + 1), count, low, high)
                yield line("poisson", (count, log, low, high), [mass])
        for count, rest, log in [
            (1, 4, -3),
            (40, 0, 30),
            (5e6, 5e6, 0),
            (20, 1e14, -29),
            (7, 900, 2),
        ]:
            ratio = lambda k, n=count + rest, log=log: mp.exp(log) * (n - k) / (k + 1)  # noqa: E731
            mass = count_mass(ratio, count, low, min(high, rest))
            yield line("binomial", (count, rest, log, low, high), [mass])
        for count, log, logit in [
            (1, -2, 1),
            (5, -300, 0),
            (3e3, 0.4, 5),
            (4, 25, -24),
            (2e3, -1, 60),
        ]:
            size, q = mp.exp(log), 1 / (1 + mp.exp(-logit))
            ratio = lambda k, size=size, q=q: q * (size + k) / (k + 1)  # noqa: E731
            if logit < 50 or high < INF:
                mass = count_mass(ratio, count, low, high)
                yield line("negative-binomial", (count, log, logit, low, high), [mass])
    for count, share in itertools.product([0.01, 3, 15.5, 16, 1e4, 3e14], [1e-9, 0.4, 1 + 6e-8, 7]):
        count, mean = mp.mpf(count), count * share
        value = count * mp.log(mean) - mean - mp.loggamma(count + 1)
        yield line("probability", (count, mean), [value])


def places(low, high, count, marks=()):
    """Points of every size between two ends, and on both sides of where a method changes."""
    rng = random.Random(1)
    sizes = [10 ** rng.uniform(-300, 300) for _ in range(count // 3)]
    sizes += [10 ** rng.uniform(-3, 3) for _ in range(count)]
    points = [sign * size for size in sizes for sign in (-1, 1)]
    points += [mark * (1 + gap) for mark in marks for gap in (-1e-3, -1e-13, 1e-13, 1e-3)]
    return sorted(point for point in points if low < point < high)


def log_phi(x):
    if x > 0:
        return mp.log1p(-mp.ncdf(-x)) if x < 50 else 0
    return log_mills(-x) - x * x / 2


def log_mills(x):
    if x > 1e6:
        return -mp.log(x + 1 / (x + 2 / (x + 3 / x))) - mp.log(2 * mp.pi) / 2
    return mp.log(mp.ncdf(-x)) + x * x / 2


def hazard(x):
    return mp.exp(-log_mills(x)) / mp.sqrt(2 * mp.pi)


def log_gumbel(x):
    y = mp.exp(min(x, 20))
    return (mp.log(-mp.expm1(-y)) if x < 0 else mp.log1p(-mp.exp(-y))), y / mp.expm1(y)


def log_softplus(x):
    y = mp.log1p(mp.exp(x))
    return mp.log(y), mp.sigmoid(x) / y


def stirling(x):
    y = mp.exp(x)
    return mp.loggamma(1 + y) - y * (x - 1), y * (mp.digamma(1 + y) - x)


def rising(x, n):
    y = mp.exp(x)
    return mp.loggamma(y + n) - mp.loggamma(y), y * (mp.digamma(y + n) - mp.digamma(y))


def probit(p):
    tail = min(p, 1 - p)
    root = mp.findroot(lambda x: log_phi(x) - mp.log(tail), -mp.sqrt(-2 * mp.log(tail)))
    return root if p < 0.5 else -root


def curves():
    seam = math.log(16)
    slope_of_phi = lambda x: hazard(-x) if x < 0 else mp.npdf(min(x, 50)) / mp.exp(log_phi(x))  # noqa: E731
    for name, values, low, high, marks in [
        ("Exp", lambda x: [mp.exp(x)] * 2, -800, 709, []),
        ("Excess", lambda x: [mp.expm1(x) - x, mp.expm1(x)], -1e300, 709, [-0.125, 0.125]),
        ("Log", lambda x: [mp.log(x), 1 / x], 0, INF, [1]),
        ("Softplus", lambda x: [mp.log1p(mp.exp(x)), mp.sigmoid(x)], -1e9, 1e9, [-700, -40, 40]),
        ("LogSoftplus", log_softplus, -1e9, 1e9, [-40, 0.5413]),
        ("LogFactorial", lambda x: [mp.loggamma(1 + x), mp.digamma(1 + x)], -1, 1e300, [-0.99, 1]),
        ("Stirling", stirling, -800, 800, [-700, seam, 200]),
        ("LogPhi", lambda x: [log_phi(x), slope_of_phi(x)], -1e150, INF, [-30, 37]),
        ("LogMills", lambda x: [log_mills(x), x - hazard(x)], 0, 1e150, [5]),
        ("LogGumbel", log_gumbel, -1e9, INF, [-40, 6.5, 7]),
        ("Probit", lambda p: [probit(p)], 0, 1, [0.1353, 0.5, 0.8647, 1 - 1e-12]),
        ("Sin", lambda x: [mp.sin(x)], -INF, INF, [math.pi]),
        ("Cos", lambda x: [mp.cos(x)], -INF, INF, [math.pi / 2]),
        ("Atan", lambda x: [mp.atan(x)], -INF, INF, []),
        ("Asinh", lambda x: [mp.asinh(x)], -INF, INF, []),
        ("Asin", lambda x: [mp.asin(x)], -1, 1, [1]),
    ]:
        for x in places(low, high, 24, marks):
            with mp.workdps(400 if name in ("Excess", "Stirling", "LogMills") else 60):
                yield line(name, [x], values(mp.mpf(x)))
    for n in [1, 1.001, 2.5, 13, 14, 1e3, 1e9, 1e18]:
        for x in places(-800, 700, 6, [math.log(15), 200, 600]):
            with mp.workdps(380):
                yield line("Rising", [x, n], rising(mp.mpf(x), n))


def functions():
    """Those of `density`'s formulas that are no operation of the processor."""
    for names, low, high, marks in [
        ("sin cos tan atan asinh erf", -INF, INF, [math.pi / 2]),
        ("exp expm1 sinh cosh tanh", -709, 709, []),
        ("ln log10 cbrt", 0, INF, [1]),
        ("log1p", -1, INF, [-1]),
        ("asin acos atanh", -1, 1, [1]),
        ("acosh", 1, INF, [1, 2]),
        ("erfc", -30, 30, [0.84375, 1.25, 26]),
        ("gamma", 0, 171, [1, 2, 170]),
        ("lgamma", 0, 1e300, [1, 1.4616, 2, 8]),
    ]:
        for name, x in itertools.product(names.split(), places(low, high, 9, marks)):
            if name != "erf" or abs(x) < 1e9:
                yield line(name, [x], [getattr(mp, name.replace("lgamma", "loggamma"))(x)])


if __name__ == "__main__":
    for table in (masses, curves, functions):
        Path(__file__).with_name(f"{table.__name__}.txt").write_text("\n".join(table()) + "\n")
