"""Loads a study's Python file and answers calls. Packet.cs describes what is sent."""

import importlib.util
import os
import platform
import random
import socket
import struct
import sys
import warnings
from collections.abc import Mapping

DONE, FAILED, UNAVAILABLE, GENERATE = range(4)
NUMBER, LOGICAL, TEXT, FACTOR, DATE, NAMED, WHOLE = range(7)
LIST = 8

port, secret = os.environ["DISTBOOTSTRAP_CHANNEL"].split()
connection = socket.create_connection(("127.0.0.1", int(port)))
connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
connection.sendall(secret.encode())
incoming = connection.makefile("rb", 1 << 18)


def send(code, messages, vectors=()):
    """Each vector is its kind, its name, its texts and the bytes of its numbers."""
    vectors = [(NAMED, "", messages, b""), *vectors]
    texts = "".join(str(text).replace("\0", "") + "\0" for _, name, own, _ in vectors for text in (name, *own)).encode(errors="replace")
    shapes = [part for kind, _, own, numbers in vectors for part in (kind, len(own), len(numbers) // 8)]
    head = struct.pack(f"<{4 + len(shapes)}i", code, 0, len(vectors), len(texts), *shapes)
    connection.sendall(b"".join([head, texts, *(vector[3] for vector in vectors)]))


try:
    import numpy
    import pandas
except ImportError as lacking:
    send(UNAVAILABLE, [f"{sys.executable} needs pandas: {lacking}"])
    sys.exit()


def receive():
    code, conditions, count, size = struct.unpack("<4i", incoming.read(16))
    shapes = struct.iter_unpack("<3i", incoming.read(12 * count))
    texts = iter(incoming.read(size).decode().split("\0"))
    vectors = []
    for kind, text_count, length in shapes:
        numbers = numpy.empty(length)
        incoming.readinto(numbers)
        vectors.append((kind, next(texts), [next(texts) for _ in range(text_count)], numbers))
    return code, vectors[0][3].astype("uint32"), vectors[1 : 1 + conditions], vectors[1 + conditions :]  # noqa: E203


def decode_condition(kind, texts, numbers):
    convert = {NUMBER: float, WHOLE: int, LOGICAL: bool, TEXT: lambda code: texts[int(code)]}[kind % LIST]
    return [convert(number) for number in numbers] if kind >= LIST else convert(numbers[0])


def decode_column(kind, texts, numbers):
    if kind in (TEXT, FACTOR):
        codes = numpy.where(numpy.isnan(numbers), -1, numbers).astype(int)
        return pandas.Categorical.from_codes(codes, texts) if kind == FACTOR else numpy.array([*texts, numpy.nan], object)[codes]
    if kind == LOGICAL and not numpy.isnan(numbers).any():
        return numbers != 0
    return pandas.to_datetime(numbers, unit="D") if kind == DATE else numbers


def encode_column(name, column):
    kind, texts = NUMBER, []
    if isinstance(column.dtype, pandas.CategoricalDtype):
        kind, texts, column = FACTOR, list(column.cat.categories), column.cat.codes.where(column.notna())
    elif pandas.api.types.is_datetime64_dtype(column):
        kind, column = DATE, (column - pandas.Timestamp(0)) / pandas.Timedelta(days=1)
    elif pandas.api.types.is_bool_dtype(column):
        kind = LOGICAL
    elif pandas.api.types.infer_dtype(column) == "string":
        codes, texts = pandas.factorize(column)
        kind, column = TEXT, pandas.Series(codes).where(codes >= 0)
    elif not pandas.api.types.is_numeric_dtype(column) or pandas.api.types.is_complex_dtype(column):
        raise TypeError(f"generate gave the column '{name}' as {column.dtype}, which is not numbers, text, categories or dates")
    return kind, name, list(texts), column.to_numpy("float64", na_value=numpy.nan).tobytes()


def encode_numbers(name, named):
    if not isinstance(named, (Mapping, pandas.Series)):
        raise TypeError(f"{name} must be a dict of numbers by name")
    numbers = [numpy.nan if number is None else float(number) for _, number in named.items()]
    return NAMED, name, list(named.keys()), struct.pack(f"<{len(numbers)}d", *numbers)


def answer(code, seed, condition, columns):
    random.seed(int.from_bytes(seed.tobytes(), "little"))
    numpy.random.seed(seed)
    condition = {name: decode_condition(kind, texts, numbers) for kind, name, texts, numbers in condition}
    if code == GENERATE:
        sample = study.generate(condition)
        if not isinstance(sample, pandas.DataFrame):
            raise TypeError("generate must return a data frame")
        return [encode_column(name, column) for name, column in sample.items()]
    sample = pandas.DataFrame({name: decode_column(kind, texts, numbers) for kind, name, texts, numbers in columns})
    found = study.analyse(sample, condition)
    if not isinstance(found, Mapping):
        raise TypeError("analyse must return a dict with any of p, estimate and se")
    return [encode_numbers(name, named) for name, named in found.items()]


def attempt(work, *arguments):
    """Gives the reply's code, its messages and its vectors."""
    with warnings.catch_warnings(record=True) as warned:
        try:
            vectors = work(*arguments)
        except Exception as failure:
            return UNAVAILABLE if isinstance(failure, ImportError) else FAILED, [f"{type(failure).__name__}: {failure}"], []
    return DONE, [f"{warning.category.__name__}: {warning.message}" for warning in warned], vectors


def seeded_generator(seed=None, make=numpy.random.default_rng):
    """With no seed, NumPy would take one from the system."""
    return make(numpy.random.randint(2**31, size=4) if seed is None else seed)


path = os.path.abspath(sys.argv[1])
sys.path[:1] = [os.path.dirname(path), os.getcwd()]
specification = importlib.util.spec_from_file_location("distbootstrap_study", path)
study = sys.modules[specification.name] = importlib.util.module_from_spec(specification)
numpy.random.default_rng = seeded_generator
random.seed(1)
numpy.random.seed(1)

# By default a warning is shown once a process, so its count would depend on the threads.
warnings.simplefilter("always", append=True)
outcome, notes, _ = attempt(specification.loader.exec_module, study)
version = f"Python {platform.python_version()}, NumPy {numpy.__version__}, pandas {pandas.__version__}"
defined = [name if callable(getattr(study, name, None)) else "" for name in ("generate", "analyse")]
send(outcome, [version, *defined] if outcome == DONE else notes)
while True:
    send(*attempt(answer, *receive()))
