"""Find the unit that a header or a cell names."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lineassign.ingest.cells.headers import BRACKETS, normalise, word_set, words_of


class Dimension(Enum):
    TIME = auto()  # in seconds
    WORKING_TIME = auto()  # days, shifts and weeks, whose hours depend on the plant; in seconds of the clock
    RATE = auto()  # per hour
    LENGTH = auto()  # in millimetres
    PIECES = auto()
    PANELS = auto()
    SLOTS = auto()
    SHARE = auto()
    RANK = auto()  # 1 is the most urgent
    WEIGHT = auto()  # a greater number is more urgent
    OTHER = auto()  # known to be a unit, and of no use


class Unit(NamedTuple):
    """`period` is "day" or "shift" for an amount that is given per day or per shift."""

    dimension: Dimension
    size: float = 1
    period: str = ""


class Heading(NamedTuple):
    """A header, taken apart. `label` is without brackets and unit; `remark` has the unknown words in brackets."""

    label: str
    unit: Unit | None
    in_brackets: bool  # the unit
    remark: list[str]


_NAMES = {
    Unit(Dimension.TIME, 0.001): "ms msec millisecond milliseconds",
    Unit(Dimension.TIME): "s sec secs second seconds sek sekunden secondes seg segundos secondi 秒",
    Unit(Dimension.TIME, 60): "min mins mn minute minutes minuten minutos minuti minut 分 分钟",
    Unit(Dimension.TIME, 3600): "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz 小时 時間",
    Unit(Dimension.WORKING_TIME, 86_400): "d day days tag tage jour jours dia dias giorni dagen dni 天",
    Unit(Dimension.WORKING_TIME, 604_800): "wk wks week weeks woche wochen semaine semaines semana semanas",
    Unit(Dimension.RATE): "cph pph uph bph",
    Unit(Dimension.RATE, 1000): "kcph",
    Unit(Dimension.LENGTH): "mm millimetres millimeters",
    Unit(Dimension.PIECES): (
        "pc pcs pce pces piece pieces ea each unit units un und unid ud uds u unite unites unidad unidades st stk stck "
        "stück stuks szt ks pz pezzi nr no nos x board boards card cards pcb pcbs pcba parts components comp chips "
        "placements bauteile be 个 件 片 個 枚 台 шт"
    ),
    Unit(
        Dimension.PANELS
    ): "panel panels pnl pnls pan nutzen panneau panneaux flan flans paneles pannelli array arrays",
    Unit(Dimension.SLOTS): "slot slots lanes tracks spuren",
    Unit(Dimension.SHARE, 0.01): "% percent pct prozent",
    Unit(Dimension.RANK): "rank",
    Unit(Dimension.WEIGHT): "weight",
    Unit(Dimension.OTHER): (
        "m kg g cm inch inches reel reels box boxes bx carton cartons lot lots batch batches pack packs pallet pallets "
        "set sets kit kits dozen doz pair pairs shift shifts month months eur usd gbp"
    ),
}
_UNITS = {normalise(name) or name: unit for unit, names in _NAMES.items() for name in names.split()}
_SCALES = {
    **dict.fromkeys(["k", "kpcs", "thousand", "thousands", "tsd", "tausend", "milliers", "miles", "千"], 1e3),
    **dict.fromkeys(["000", "1000"], 1e3),
    **dict.fromkeys(["hundred", "hundreds"], 1e2),
    **dict.fromkeys(["million", "millions", "mio"], 1e6),
    "万": 1e4,
}
_PER = {"/", "per", "pro", "par", "por", "je"}
_PERIODS = {
    **dict.fromkeys(["d", "day", "tag", "jour", "dia", "giorno", "dag"], "day"),
    **dict.fromkeys(["shift", "schicht", "equipe", "poste", "turno"], "shift"),
}
_NO_UNIT = re.compile(r"\d+ ?mm|h+:mm(:ss)?|mm?:ss|\b(wk|week|kw|cw) ?\d+", re.IGNORECASE)
_HARMLESS = word_set(
    "in en of avg average approx ca about typ typical est estimated max net total sum planned actual rated nominal "
    "optional required this next current week weekly month period ipc yes y n base uom gmein meins"
)


def unit_named(text: str) -> Unit | None:
    """The unit of a text that names nothing else, such as "min", "parts/h" or "1000 pcs"."""
    unit, rest = _unit_among(words_of(text))
    return None if set(rest) - {"in"} else unit


@lru_cache(4096)
def heading(header: str) -> Heading:
    """A unit in brackets outranks one among the header's own words: "Hours (min)" is in minutes."""
    text = _NO_UNIT.sub(" ", unicodedata.normalize("NFKC", header))
    bracketed, remark = _unit_among(words_of(" ".join(BRACKETS.findall(text))))
    own, label = _unit_among(words_of(BRACKETS.sub(" ", text)))
    if bracketed and own and own.period:
        bracketed = bracketed._replace(period=own.period)
    unknown = [word for word in remark if word not in _HARMLESS and word.isalpha()]
    return Heading("".join(word for word in label if word != "in"), bracketed or own, bool(bracketed), unknown)


def _unit_among(words: list[str]) -> tuple[Unit | None, list[str]]:
    """The unit, and the words that are no part of it."""
    units: list[Unit] = []
    scale, period, rest = 1.0, "", []
    for before, word in pairwise(["", *words]):
        unit = _UNITS.get(word)
        if before in _PER and word in _PERIODS:
            period = _PERIODS[word]
        elif before in _PER and unit and unit.dimension == Dimension.TIME:
            is_rate = unit.size == 3600 or before != "/" or any(each.dimension == Dimension.PIECES for each in units)
            units = [Unit(Dimension.RATE, 3600 / unit.size) if is_rate else unit]  # "Cycle / s" is in seconds
        elif before in _PER and (unit or units):
            continue  # what the amount is for, as in "s per panel"
        elif word in _SCALES:
            scale = _SCALES[word]
        elif unit:
            units.append(unit)
        elif word not in _PER:
            rest.append(word)
    telling = [unit for unit in units if unit.dimension != Dimension.PIECES] or units  # as in "Board load s"
    if not telling and scale == 1 and not period:
        return None, rest
    unit = telling[-1] if telling else Unit(Dimension.PIECES)
    return Unit(unit.dimension, unit.size * scale, period), rest
