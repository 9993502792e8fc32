"""Recognise the columns of a BOM or a placement file, by what their headers mean and by what they hold."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping

from lineassign.ingest.bom.designators import looks_like_designators
from lineassign.ingest.headers import normalise, without_brackets
from lineassign.ingest.sheet import Row
from lineassign.ingest.values import side_of

Roles = dict[str, list[int]]  # the columns that can fill each role, best first

SAMPLE_ROWS = 60

# Patterns for normalised headers, best first. The first role that fits a header takes it.
PATTERNS = {
    "designator": [
        r"(part|component)?(designators?|refdes|refdesignators?|referencedesignators?)|位号|元件位号|标号",
        (
            r"(part|component|pcb)?(references?|refs?)|referenz(en)?|referencias?|reperes?(topo)?"
            r"|bezeichner|designador(es)?|designateurs?"
        ),
    ],
    "dnp": [r"dn[pifl]|donot(place|populate|fit|install)|notfitted|nopop|excludefrom(bom|board)|nichtbestuck\w*|不贴"],
    "fitted": [r"fitted|populated?|installed|mounted|bestuck(t|en)"],
    "smd": [r"smd|smt"],
    "mounting": [r"type|mount(ing)?(type|style|technology)?|technology|assembly(type)?"],
    "quantity": [
        r"(qty|quantity|qnty)(per(pcb|board|unit))?|count|menge|anzahl|stuck(zahl)?|quantite|qte|cant(idad)?|数量|用量"
    ],
    "side": [
        (
            r"side|layer|tb|(board|pcb|top(or)?bottom)(side)?|seite|lage|face|couche|lado|capa|cara"
            r"|层|板层|面|symmirror|mirror(ed)?"
        )
    ],
    "x": [r"(pos|mid|cent(er|re)|ref|sym|location)?x(mm|mils?)?|x(pos|loc|coord)\w*|x坐标|position"],
    "number": [
        r"mpn|mp|(manufacturers?|mfr|mfg|manf|manu|mf)(partnumber|partno|partnum|part|pn|no|number)1?|orderingcode"
        r"|hersteller(teile|artikel)?(nummer|nr)|ref(erence)?fabricante?|(制造商|厂家)?(型号|料号|编号)",
        r"partnumber|partno|partnum|pn|ipn|(teile|artikel|bestell)(nummer|nr)|numerodep(arte|iece)",
        (
            r"\w*(lcsc|jlc|digikey|mouser|farnell|newark)(?!.*(price|stock|url|link|qty|cost))\w*"
            r"|supplier1?part(number|no)?1?|立创编号"
        ),
    ],
    "package": [
        (
            r"\w?(pcb)?footprint(name)?|package(reference|case)?|pattern|foot|case|symname|gehause|bauform"
            r"|boitier|empreinte|encapsulado|huella|\w?封装"
        )
    ],
    "value": [r"(comp|part)?value|val|wert|valeur|valor|值|参数|规格", r"comment|designation|kommentar|注释"],
    "name": [r"name|device|partname|libref|名称|器件", r"part"],
    "description": [r"desc(ription|ripcion)?|beschreibung|bezeichnung|描述"],
    "rating": [r"specs?|(rated)?voltage|tolerance|dielectric|temperaturecoefficient|power(rating)?|rating"],
    "ignored": [
        (
            r"datasheet|\w*url|link|manufacturer\d?|mfr|mfg|mf|vendor|supplier\d?|libpart|library|spice\w*"
            r"|\w*variant\w+|(alt|a)m?pn\d?|m?pn\d"
        )
    ],
}
NAMEABLE = ("designator", "value", "package", "number", "description", "quantity", "side", "dnp")
_MAY_BE_DESIGNATORS = re.compile(
    r"parts?|part(no|id)|index|item|name|components?|id|pos(ition(en)?)?|location|bauteile?|元件|composants?"
)
_COORDINATE = re.compile(r"[-+]?\d+([.,]\d+)?")


def header_roles(header: Row, below: list[Row], named: Mapping[str, str]) -> Roles | None:
    """The roles if the row is a header. `named` holds the headers that the user gave for roles."""
    labels = [normalise(without_brackets(cell)[0]) for cell in header.cells]
    ranked = defaultdict(list)
    for at, label in enumerate(labels):
        if found := _role(label):
            ranked[found[0]].append((found[1], at))
    roles = {role: [at for _, at in sorted(columns)] for role, columns in ranked.items()}
    for role, name in named.items():
        if columns := [at for at, cell in enumerate(header.cells) if normalise(cell) == normalise(name)]:
            roles = {other: [at for at in its if at not in columns] for other, its in roles.items()} | {role: columns}
    chosen = any(normalise(cell) == normalise(named.get("designator", "-")) != "" for cell in header.cells)
    if not roles or (len(roles) < 2 and not chosen):
        return None
    called = roles.get("designator", [])
    designator = called[0] if chosen else _designator_column(labels, called, below[:SAMPLE_ROWS], len(roles))
    roles = {role: [at for at in columns if at != designator] for role, columns in roles.items()}
    # A column of references that are not designators holds the makers' references.
    roles["number"] = roles.get("number", []) + roles.pop("designator", [])
    if designator is not None:
        roles["designator"] = [designator]
    elif not (roles.get("quantity") and (roles["number"] or roles.get("value"))):
        return None
    roles["side"] = [
        at for at in roles.get("side", []) if "mirror" in labels[at] or _share(below, at, side_of) > 0 or not below
    ]
    return {role: columns for role, columns in roles.items() if columns}


def is_header(row: Row) -> bool:
    """Whether a row further down starts a table of its own."""
    roles = {found[0] for cell in row.cells if not re.search(r"\d", cell) and (found := _role(normalise(cell)))}
    return "designator" in roles and len(roles) > 2


def _role(label: str) -> tuple[str, int] | None:
    fits = (
        (role, rank)
        for role, patterns in PATTERNS.items()
        for rank, pattern in enumerate(patterns)
        if re.fullmatch(pattern, label)
    )
    return next(fits, None) if label else None


def _designator_column(labels: list[str], called: list[int], below: list[Row], roles: int) -> int | None:
    """A column that is called so needs few designators in it; one that is not needs nearly all."""
    scores = {}
    for at, label in enumerate(labels):
        if at in called or _MAY_BE_DESIGNATORS.fullmatch(label) or (roles > 2 and not _role(label)):
            share = _share(below, at, looks_like_designators) if below else float(at in called)
            if share >= (0.3 if at in called else 0.6 if _MAY_BE_DESIGNATORS.fullmatch(label) else 0.9):
                scores[at] = share + 0.3 * (at in called)
    plainly_called = [at for at in called if "des" in labels[at]]
    return max(scores, key=scores.__getitem__, default=next(iter(plainly_called), None))


def _share(rows: list[Row], at: int, test: Callable[[str], object]) -> float:
    cells = [row.cell(at) for row in rows[:SAMPLE_ROWS] if row.cell(at) and row.filled > 1]
    return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)


def is_bare_placement(row: Row) -> bool:
    """Whether a row of a file without a header is a designator with x, y and rotation."""
    return (
        len(row.cells) > 4
        and not _COORDINATE.fullmatch(row.cells[0])
        and all(map(_COORDINATE.fullmatch, row.cells[1:4]))
    )
