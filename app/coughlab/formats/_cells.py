"""Keep text from becoming a formula or an illegal character in a spreadsheet, reversibly."""

import re

_FORMULA = re.compile(r"['\s]*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"[+-](\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# XML cannot hold these characters, or changes them. XLSX spells them _xHHHH_.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_SPELLED = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")


def guard_csv(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would evaluate."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def unguard_csv(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def guard_xlsx(text: str) -> str:
    return _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unguard_xlsx(text: str) -> str:
    return _SPELLED.sub(lambda found: chr(int(found[1], 16)), text)
