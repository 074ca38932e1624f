"""The constants and functions of the C header, for the scripts that generate code from it."""

import re
from dataclasses import dataclass
from pathlib import Path

_PATH = Path(__file__).resolve().parents[3] / "include" / "tabufolio.h"
_CODE = re.sub(r"/\*.*?\*/", "", _PATH.read_text(encoding="utf-8"), flags=re.DOTALL)


@dataclass(frozen=True)
class Parameter:
    """A parameter, such as `const double *mean`, whose `base` is `double`."""

    declaration: str
    base: str
    name: str
    stars: int


@dataclass(frozen=True)
class Function:
    """A prototype."""

    result: str
    name: str
    parameters: list[Parameter]

    @property
    def stdcall_name(self) -> str:
        """That of its entry point for 32-bit VBA."""
        return self.name.replace("tbf_", "tbf_vba_", 1)


def constants() -> list[tuple[str, str]]:
    """Each name and its value."""
    return re.findall(r"#define (TBF_\w+) (\S+)", _CODE)


def functions() -> list[Function]:
    """In the header's order."""
    prototypes = re.findall(r"^(\w[\w ]*?[ *])(tbf_\w+)\(([^)]*)\);", _CODE, re.MULTILINE)
    return [
        Function(result.strip(), name, [_parameter(p) for p in given.split(",") if p != "void"])
        for result, name, given in prototypes
    ]


def _parameter(declaration: str) -> Parameter:
    *_, base, name = re.findall(r"\w+", re.sub(r"\bconst\b", "", declaration))
    return Parameter(declaration.strip(), base, name, declaration.count("*"))
