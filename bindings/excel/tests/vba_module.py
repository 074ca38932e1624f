"""Tabufolio.bas as the VBA of the Office under test reads it."""

import re
from typing import NamedTuple

from sheet import BITS, DLL, ROOT

RAW = (ROOT / "bindings" / "excel" / "vba" / "Tabufolio.bas").read_bytes().decode("ascii")
MODULE = re.sub(
    r"#If Win64 Then\n(.*?)#Else\n(.*?)#End If\n",
    r"\1" if BITS == 64 else r"\2",
    re.sub(r" _\n\s*", " ", RAW.replace("\r\n", "\n")),
    flags=re.DOTALL,
)
_DECLARE = (
    r'^\w+ Declare PtrSafe (?:Function|Sub) (\w+) Lib "(\S+)"(?: Alias "(\w+)")?'
    r" \((.*)\)(?: As (\w+))?$"
)


class Declare(NamedTuple):
    name: str
    library: str
    export: str
    parameters: list[tuple[str, str]]  # such as ("ByVal", "Long")
    result: str


def declares(module: str = MODULE) -> list[Declare]:
    """Every Declare line: those of the library, and those of Windows."""
    found = [
        Declare(name, library, alias or name, re.findall(r"(By\w+) \w+ As (\w+)", given), result)
        for name, library, alias, given, result in re.findall(_DECLARE, module, re.MULTILINE)
    ]
    assert len(found) == module.count(" Declare ")
    return found


def library_declares(module: str = MODULE) -> list[Declare]:
    return [declare for declare in declares(module) if declare.library == DLL]


def words_pushed(declare: Declare) -> int:
    """By 32-bit VBA."""
    return len(declare.parameters) + declare.parameters.count(("ByVal", "Double"))
