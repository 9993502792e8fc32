"""Give a package class the spelling that the rules have."""

from lineassign.ingest.cells.headers import normalise
from lineassign.ingest.known import Names
from lineassign.ingest.sheets.sheet import Number
from lineassign.ingest.shop.estimates import DERATING
from lineassign.ingest.tables.context import Context

_STANDARD = Names(DERATING)


def standard_class(cell: str) -> str | None:
    """Excel makes 402 of 0402, and people write SOT-23 for SOT23."""
    return _STANDARD.find(normalise(cell))


def respell_classes(context: Context) -> None:
    """As the plant had them before the import. An export's own classes stay as they are."""
    known = context.names("component_size")
    for source in (each for form in ("placement_rule", "component", "package_rule") for each in context.sources[form]):
        at = source.layout.columns.get("component_size")
        for record in source.records if at is not None else []:
            name = record.values["component_size"]
            if not name or name in known:
                continue
            is_exported = source.layout.is_export and not isinstance(record.row.cell(at), Number)
            spelled = known.find(name) or (None if is_exported else standard_class(name))
            if spelled and spelled != name:
                record.values["component_size"] = spelled
                context.findings.note("spellings", f"{record.sheet}: the package {name} was taken as {spelled}.")
