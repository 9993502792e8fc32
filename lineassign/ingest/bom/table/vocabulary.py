"""What the headers of BOMs and placement files mean. No list is complete, so `columns` also judges the cells."""

import re
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from lineassign.ingest.cells.headers import normalise, without_brackets


class Meaning(NamedTuple):
    """Of two columns with one role, the lower `rank` counts first."""

    role: str
    rank: int


_NUMBER = (
    r"(part|item|article|order(ing)?|stock|catalog(ue)?|cat)?(number|num|nbr|nr|no|code|id|pn|ref|reference|sku)|part|p"
)
_MAKER = r"(manufacture[r]?s?|manufacturing|mfr|mfgr?|manuf|manf|manu|man|mf|maker|oem)"
_SELLERS = r"lcsc|jlc|digikey|mouser|farnell|newark|element14|arrow|avnet|reichelt|conrad|seeed|tme(?![a-z]{3})"

# For each role, patterns for normalised headers, best first. The first role that fits a header takes it.
_PATTERNS = {
    "designator": [
        r"(part|component|comp|pcb|top|bottom|bot|smt|all)?(designators?|refdes|ref(erence)?design?(ators?|ations?)?)"
        r"(list|top|bottom|bot)?",
        r"(part|component|pcb|schematic|circuit|board)?(references?|refs?)(id|no|numbers?|name|list)?",
    ],
    "dnp": [
        r"(kicad)?(dn[pifmls]|donot(place|populate|fit|insert|install|mount|stuff|load|assemble)|not(fitted|populated|mounted|placed)"
        r"|no(pop|stuff|load|mount|fit)|exclude(d)?(from(bom|board))?|bomignore|skip)"
    ],
    "fitted": [r"fit(ted)?|populated?|population|pop|install(ed)?|mounted|placed?|stuff(ed)?|load(ed)?|assembled?"],
    "smd": [r"(is)?(smd|smt)"],
    "mounting": [
        r"mount(ing)?|(mount(ing)?|assembly|placement|solder(ing)?)(type|style|technology|method|process)|technology|process"
        r"|(smd|smt)(or)?(tht?|pth|dip)|(tht?|pth)(or)?(smd|smt)|(component|comp|part)?(type|kind)"
    ],
    "quantity": [
        r"(qty|quantity|qnty|qtty|quant|qt|qte)(per|for)?(1|one|each)?(pcba?|board|unit|assembly|assy|card)|qpa|usage"
        r"|per(pcba?|board|unit)",
        r"(part|component|bom)?(qty|quantity|qnty|qtty|quant|qt|count|amount|pcs)(1|per|req(uired|d)?|used|needed)?",
    ],
    "side": [
        r"(board|pcb|mount(ing)?|assembly|placement|comp(onent)?|top(or)?bot(tom)?)?(side|layer)|tb|topbot(tom)?|surface"
    ],
    "mirror": [r"(sym)?(mirror(ed)?|flip(ped)?)"],
    "x": [
        r"(pos(ition)?|mid|cent(er|re|roid)|ref|sym(bol)?|loc(ation)?|coord\w*|place)?x(mm|mils?|in)?|x(pos|loc|coord|cent)\w*"
    ],
    "y": [
        r"(pos(ition)?|mid|cent(er|re|roid)|ref|sym(bol)?|loc(ation)?|coord\w*|place)?y(mm|mils?|in)?|y(pos|loc|coord|cent)\w*"
    ],
    "number": [
        rf"ipn|mrp|(internal|inhouse|house|our|own|company|erp|sap)({_NUMBER})|stock(code|number|no)|material(number|no|code)",
        rf"mpn1?|mp|mfn|mfp|{_MAKER}1?({_NUMBER}|mpn)1?|(pn|partnumber|partno){_MAKER}|orderingcode|{_MAKER}(and)?partnumber",
        r"part(number|no|num|nr|code)|pn|item(code|number)|article(number|no)?|model(number|no)?|order(code|number|no)",
        rf"(?!.*(price|stock|url|link|qty|cost|desc|type|class|rot|offset))\w*({_SELLERS})\w*"
        rf"|(supplier|vendor|distributor|dist|source)1?({_NUMBER})1?|[sdv]pn1?|dk(pn|partno)?|sku",
    ],
    "package": [
        r"\w?(pcb|comp(onent)?|part|kicad)?(footprint|package|pattern|decal)s?(name|ref(erence)?)?|foot|symname|symbolname",
        r"(supplierdevice|smd)?(package|pkg|case|footprint)(case|package|footprint|type|size|code|style)?|size|landpattern"
        r"|pack|fp|shape|geometry|(package|footprint)id|(top)?cell(name)?|housing|jedectype",
    ],
    "value": [r"(comp(onent)?|part)?values?|val|resistance|capacitance|inductance", r"comments?|designation"],
    "name": [
        r"name|device(name|type)?|(part|component|cmp|comp)name|libref|compdevicetype|designitemid",
        r"part|component(s|en|es|i)?|composants?",
    ],
    "description": [
        r"(part|component|comp|item|product|short|long)?desc(r|ription|riptions)?|details?|partlabel|properties"
    ],
    "rating": [
        r"specs?|specifications?|(rated)?voltage(rating)?|tolerance|dielectric|temperaturecoefficient|power(rating)?|rating"
    ],
    "assembly": [
        r"(parent|assembly|assy|board|pcba|product|card|bom)(item|part)?(name|number|no|id|pn|code)?|parent\w*"
    ],
    "level": [r"(bom)?(level|lvl)"],
    "item": [r"(line)?item(no)?|(find|line|sl|s|sr|row)?(no|number|num)|id|index|line|row|pos"],
    "ignored": [
        rf"\w*(url|link|datasheet|price|cost|rohs|reach|stock|lifecycle|leadtime|rotation|height|weight|date|uuid|total)\w*"
        rf"|({_MAKER}|vend(or)?|supplier|dist(ributor)?)(name)?\d?|libpart|library|footprintlib|spice\w*|sim\w*|rot(ate)?|angle"
        rf"|symrotate|(alt|second|sub)\w*|am?pn\d?|m?pn\d|{_MAKER}\w*[2-9]|supplier\w*[2-9]|pad[xy]\w*|plating|finish"
        r"|polari\w+|contact\w*|check(ed)?|critical|ordered|pins?|unit|uom|(pn|mfg)\w*variant\w+|can\w+|packaging|moq|glued|\w*to(buy|order)"
        r"|\w*currency\w*|msl|leadfree"
    ],
}
# The same in other languages, as they are written, with each one's rank. An underscore stands for a space.
_WORDS = {
    Meaning("designator", 0): """
        位号 元件位号 器件位号 标号 位置号 顶层位号 底层位号 位號 部品番号 リファレンス
        Позиционное_обозначение Поз._обозначение Поз._обозн.""",
    Meaning("designator", 1): """
        Referenz Referenzen Bezeichner Repère Repères Repère_topo Désignateur Désignateurs Referencia Referencias
        Designador Designadores Riferimento Riferimenti Oznaczenie Oznaczenia Обозначение Позиция Метка 位置""",
    Meaning("dnp", 0): "Nicht_bestückt Nicht_bestücken 不贴",
    Meaning("fitted", 0): "Bestückt Bestücken Monté 是否贴装 実装",
    Meaning("mounting", 0): "Montaż Montage Montaje Монтаж 安装方式 贴装方式",
    Meaning("quantity", 1): """
        Menge Anzahl Stück Stückzahl Stk Quantité Qté Cant Cantidad Quantidade Qtd Quantità Aantal Antal Ilość Liczba
        Sztuk Szt Počet Kusů Adet Darab Количество Кол Кол-во 数量 用量 单板用量 數量 個数 員数
        수량""",
    Meaning("side", 0): "Seite Lage Face Couche Lado Capa Cara Lato Strona Warstwa Слой Сторона 层 板层 面 图层",
    Meaning("x", 0): "X坐标 中心X",
    Meaning("y", 0): "Y坐标 中心Y",
    Meaning("number", 0): "Sachnummer Materialnummer 物料编码 物料编号 物料代码",
    Meaning("number", 1): """
        Herstellernummer Herstellernr Herstellerteilenummer Herstellerartikelnummer Réf_fabricant Référence_fabricant
        Ref_fabricante 型号 料号 编号 制造商型号 制造商料号 制造商编号 商品型号 厂家型号
        厂家料号 厂家编号 规格型号 型番 型名""",
    Meaning("number", 2): """
        Teilenummer Teilenr Artikelnummer Artikelnr Bestellnummer Bestellnr Número_de_parte Numéro_de_pièce Артикул
        품번""",
    Meaning("number", 3): "立创编号 商品编号 供应商编号",
    Meaning("package", 0): """
        Gehäuse Bauform Boîtier Empreinte Encapsulado Huella
        Obudowa Pouzdro Корпус Посадочное_место 封装 封装规格 f封装 封裝
        パッケージ 패키지""",
    Meaning("value", 0): "Wert Valeur Valor Valore Waarde Wartość Hodnota Номинал Значение 值 参数 规格 値 定数",
    Meaning("value", 1): "Kommentar 注释",
    Meaning("name", 0): "Nom Nombre Nazwa Element Наименование Имя Название 名称 器件 品名",
    Meaning("description", 0): """
        Beschreibung Bezeichnung Descripción Descrição Descrizione Omschrijving Opis Popis Описание 描述 説明""",
    Meaning("ignored", 0): """
        Hersteller Fabricant Fabricante Производитель 制造商 厂家 品牌 供应商 Preis Prix Precio Цена 单价 价格""",
}
_FOREIGN = {normalise(word): meaning for meaning, words in _WORDS.items() for word in words.split()}
_COMPILED = [
    (re.compile(pattern), Meaning(role, rank)) for role, its in _PATTERNS.items() for rank, pattern in enumerate(its)
]
# Headers that often stand over designators, though they mean something else as often.
_MAY_BE_DESIGNATORS = re.compile(
    r"parts?|part(no|id|name)|index|item|name|components?|id|pos(ition(en|s)?)?|locations?|bauteile?|元件|composants?"
    r"|designation|elements?|symbol|identifier|label"
)
_OFTEN_MISTYPED = ("description", "designator", "quantity", "footprint")
LONGEST_HEADER = 80


def label_of(header: str) -> str:
    """The header as patterns see it. A # in front marks a comment, and not a number."""
    return normalise(without_brackets(re.sub(r"^#+\s*(?=[^\W\d]{3})", "", header[:LONGEST_HEADER]))[0])


@lru_cache(4096)
def meaning_of(header: str) -> Meaning | None:
    """A header in two languages, or of two words with a stroke between them, means what the first known one does."""
    if len(header) > LONGEST_HEADER:
        return None
    pieces = re.findall(r"[^\x00-\x7f]{2,}|[ -.0-~]+", header) if re.search(r"[/\n]|[\u2e80-\uffff]", header) else []
    for label in filter(None, map(label_of, [header, *pieces])):
        if meaning := _FOREIGN.get(label) or next((it for pattern, it in _COMPILED if pattern.fullmatch(label)), None):
            return meaning
    mistyped = get_close_matches(label_of(header), _OFTEN_MISTYPED, 1, 0.87)
    return meaning_of(mistyped[0]) if mistyped else None


def may_be_designators(header: str) -> bool:
    return bool(_MAY_BE_DESIGNATORS.fullmatch(label_of(header)))
