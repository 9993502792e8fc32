"""What captions, and the names of sheets and files, say of the rows under them."""

import re
from dataclasses import dataclass, field, replace

from lineassign.domain.work import BACK, FRONT
from lineassign.ingest.bom import marks
from lineassign.ingest.bom.words import is_word_for
from lineassign.ingest.cells.values import side_of

MOST_WORDS = 8  # a longer text is a note
_NOTE = re.compile(r"=|^\W*(notes?|legend|nb)\b|\b(means|marked|if|unless|optional for)\b", re.IGNORECASE)
_CHOICE = re.compile(r"\b(variante?s?|versions?(?! ?:? ?\d+\.)|option\w*|alternat\w+|only|instead)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Section:
    """What holds for the rows under a caption such as "PTH parts, bottom side". Packaging is not `on_board`."""

    side: str | None = None
    by_hand: bool | None = None
    fitted: bool = True
    on_board: bool = True
    caption: str = field(default="", compare=False)

    def after(self, caption: str) -> "Section":
        words = re.findall(r"[^\W_]+", caption)
        if not words or len(words) > MOST_WORDS or _NOTE.search(caption) or marks.designators_in(caption):
            return self
        fitted, on_board = not marks.says_not_fitted(caption), not is_word_for("off the board", " ".join(words))
        section = replace(self, fitted=fitted, on_board=on_board, caption=caption)
        if (by_hand := marks.says_by_hand(caption)) is not None:
            section = replace(section, by_hand=by_hand, side=None)
        sides = {side for word in words if len(word) > 2 and (side := side_of(word))}
        return replace(section, side=sides.pop()) if len(sides) == 1 and len(words) < 6 else section


def offers_a_choice(caption: str) -> bool:
    return bool(_CHOICE.search(caption))


def side_in_file_name(name: str) -> str | None:
    """Where the name has both, as front_panel-bottom.pos does, the last counts."""
    sides = {"bottom": BACK, "bot": BACK, "back": BACK, "mnb": BACK, "top": FRONT, "front": FRONT, "mnt": FRONT}
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return next((sides[word] for word in reversed(words) if word in sides), None)
