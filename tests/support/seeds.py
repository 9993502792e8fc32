"""How many seeded cases a test takes. With THOROUGH=1 in the environment it takes three times as many."""

import os

FACTOR = 3 if os.environ.get("THOROUGH") else 1


def seeds(count, first=0):
    return range(first, first + FACTOR * count)
