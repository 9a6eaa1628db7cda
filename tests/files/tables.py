"""One small table, and ways to lay it out that the reader's tests share."""

import random
from io import StringIO

import cohortlab as cl

YEARS = range(2015, 2021)
AGES = ["0", "1", "2", "3", "4+"]
CLEAN = [
    [14, 17, 12, 19, 16, 21],
    [22, 19, 25, 18, 27, 24],
    [11, 15, 13, 16, 10, 17],
    [6, 8, 9, 7, 11, 5],
    [9, 7, 12, 10, 8, 13],
]
CELLS = [(y, a, CLEAN[i][j]) for j, y in enumerate(YEARS) for i, a in enumerate(AGES)]


def file(text):
    return StringIO(text.replace("|", "\n"))


def read(text, **options):
    return cl.read_harvest(file(text), **options)


def long(header, *forms):
    """A row for each cell and form. {n} is the count, and {h} and {r} are two parts of it."""
    rows = [
        form.format(
            y=y, a=a, n=n, h=n // 3, r=n - n // 3, b=y - int(a[0]), i=i * len(forms) + k + 1
        )
        for i, (y, a, n) in enumerate(CELLS)
        for k, form in enumerate(forms)
    ]
    return "|".join([header, *rows])


def animals(header, form):
    """A row for each animal. {w} is like a weight, {s} is a small score and {d} is a day."""
    rng = random.Random(1)
    cells = [(y, a) for y, a, n in CELLS for _ in range(n)]
    rng.shuffle(cells)
    rows = [
        form.format(
            y=y,
            a=a,
            b=y - int(a[0]),
            i=i,
            w=rng.randint(30, 90),
            s=rng.randint(0, 4),
            d=rng.randint(10, 28),
        )
        for i, (y, a) in enumerate(cells, 1)
    ]
    return "|".join([header, *rows])


def years_down(header, form="{y},{0},{1},{2},{3},{4}"):
    """A row for each year. {t} is its total."""
    columns = zip(YEARS, *CLEAN, strict=True)
    return "|".join([header, *(form.format(*row, y=y, t=sum(row)) for y, *row in columns)])


def is_clean(harvest):
    return harvest.values.tolist() == CLEAN and list(harvest.years) == list(YEARS)
