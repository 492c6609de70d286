#!/usr/bin/env python3
"""Prints functions.csv from mpmath: a name, the nearest double to the value, what that leaves, and the arguments.

    functions.py [POINTS]

For a denser check than the stored 12 points a range, write a larger file and name it in DISTBOOTSTRAP_FUNCTIONS.
"""
import random
import sys

import mpmath as mp

mp.mp.prec = 200
random.seed(1)


def within(low, high):
    return lambda: [random.uniform(low, high)]


def sized(low, high, signs=(1,), offset=0):
    return lambda: [offset + random.choice(signs) * 10 ** random.uniform(low, high)]


def power():
    x = random.choice([sized(-300, 300), sized(-1, 1), sized(-15, -1, BOTH, 1)])()[0]
    return [x, float(random.uniform(-700, 700) / mp.log(x))]


def gamma():
    a = 10 ** random.uniform(-1, 4)
    return [a, abs(a + random.uniform(-6, 12) * a**0.5)]


def beta():
    a, b = 10 ** random.uniform(-0.5, 3), 10 ** random.uniform(-0.5, 2)
    return [a, b, random.betavariate(a, b) * random.choice([0.9, 1])]


def quantile(p):
    return mp.findroot(lambda x: mp.log(mp.ncdf(x) / p), -mp.sqrt(-2 * mp.log(p)) if p < 1e-9 else mp.sqrt(2) * mp.erfinv(2 * p - 1))


BOTH = (-1, 1)
SMALL = sized(-20, 0, BOTH)
POSITIVE = [sized(-320, 308), within(0.5, 2), sized(-15, -1, BOTH, 1)]
ANGLES = [SMALL, within(-10, 10), sized(1, 9, BOTH), sized(9, 308), lambda: [float(random.randrange(1, 10**8) * mp.pi / 2)]]
UNIT = [SMALL, within(-1, 1), sized(-15, -1, (-1,), 1)]
GROWING = [SMALL, within(-5, 5), within(-705, 705)]
FUNCTIONS = {
    "Exp": (mp.exp, GROWING),
    "ExpM1": (mp.expm1, GROWING),
    "Log": (mp.log, POSITIVE),
    "Log2": (lambda x: mp.log(x, 2), POSITIVE),
    "Log10": (mp.log10, POSITIVE),
    "LogP1": (mp.log1p, [SMALL, within(-1, 2), sized(0, 300)]),
    "Pow": (mp.power, [power, power, power]),
    "Sin": (mp.sin, ANGLES),
    "Cos": (mp.cos, ANGLES),
    "Tan": (mp.tan, ANGLES),
    "Asin": (mp.asin, UNIT),
    "Acos": (mp.acos, UNIT),
    "Atan": (mp.atan, [SMALL, within(-3, 3), sized(0, 20, BOTH)]),
    "Atan2": (mp.atan2, [lambda: sized(-2, 2, BOTH)() + sized(-2, 2, BOTH)()]),
    "Sinh": (mp.sinh, GROWING),
    "Cosh": (mp.cosh, GROWING),
    "Tanh": (mp.tanh, [SMALL, within(-20, 20)]),
    "Asinh": (mp.asinh, [SMALL, within(-5, 5), sized(0, 300, BOTH)]),
    "Acosh": (mp.acosh, [sized(-15, 1, offset=1), sized(0, 300)]),
    "Atanh": (mp.atanh, UNIT),
    "GammaLn": (mp.loggamma, [sized(-10, -0.3), sized(0.5, 9)]),
    "GammaLower": (lambda a, x: mp.gammainc(a, 0, x, regularized=True), [gamma, gamma]),
    "GammaUpper": (lambda a, x: mp.gammainc(a, x, regularized=True), [gamma, gamma]),
    "Beta": (lambda a, b, x: mp.betainc(a, b, 0, x, regularized=True), [beta, beta]),
    "NormalBelow": (mp.ncdf, [within(-1, 1), within(-37, 8)]),
    "NormalQuantile": (quantile, [within(0, 1), sized(-320, -1), sized(-15, -1, BOTH, 0.5)]),
}

for name, (function, ranges) in FUNCTIONS.items():
    for draw in ranges:
        for _ in range(int(sys.argv[1]) if sys.argv[1:] else 12):
            arguments = draw()
            value = function(*map(mp.mpf, arguments))
            print(name, float(value), f"{float(value - float(value)):.3g}", *arguments, sep=",")
