"""Names for variables and constraints that a person can read and that LP and MPS files can hold."""

import re
import unicodedata
from collections import Counter

LONGEST_LABEL = 32  # characters; a name of five such labels stays under the formats' limit of 255


class Names:
    """Gives each id a label of letters, digits and underscores. Ids that would look alike get #2, #3 and so on."""

    def __init__(self) -> None:
        self._labels: dict[str, str] = {}
        self._uses: Counter[str] = Counter()

    def __call__(self, family: str, *ids: str) -> str:
        return f"{family}({','.join(map(self._label, ids))})"

    def _label(self, text: str) -> str:
        if text not in self._labels:
            letters = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
            label = re.sub("[^A-Za-z0-9]", "_", letters)[:LONGEST_LABEL]
            self._uses[label] += 1
            self._labels[text] = label if self._uses[label] == 1 else f"{label}#{self._uses[label]}"
        return self._labels[text]
