"""Rewrites the constants and Declare lines of Tabufolio.bas from the C header: `make vba`."""

import textwrap
from pathlib import Path

import header

MODULE = Path(__file__).with_name("Tabufolio.bas")
BEGIN = "' Generated from tabufolio.h. To update it, run: make vba\n"
END = "' End of the generated part.\n"

SCALARS = {
    "double": "Double",
    "int32_t": "Long",
    "uint32_t": "Long",
    "tbf_status": "Long",
    "int64_t": "LongLong",
    "size_t": "LongPtr",
    "tbf_progress_callback": "LongPtr",
}
# 32-bit VBA has no LongLong. The entry points of stdcall.py take a Long in its place.
BY_VALUE_ON_32_BITS = SCALARS | {"int64_t": "Long"}
# VBA reserves Len. It ignores case, so the constant would clash with tbf_abi_version.
RENAMED = {"len": "length", "TBF_ABI_VERSION": "TBF_MODULE_ABI_VERSION"}


def parameter(given: header.Parameter, win64: bool) -> str:
    """The VBA form of a C parameter."""
    name = RENAMED.get(given.name, given.name)
    if given.stars == 0:
        return f"ByVal {name} As {(SCALARS if win64 else BY_VALUE_ON_32_BITS)[given.base]}"
    if given.stars == 2:
        return f"ByRef {name} As LongPtr"
    if given.base in SCALARS:
        return f"ByRef {name} As {SCALARS[given.base]}"
    return f"ByVal {name} As {'String' if given.base == 'char' else 'LongPtr'}"


def declare(function: header.Function, win64: bool) -> str:
    """One Declare statement, continued over lines where it is long."""
    listed = [parameter(given, win64) for given in function.parameters]
    kind, returns, result = "Sub", "", function.result
    if result != "void":
        kind, returns = "Function", f" As {'LongPtr' if '*' in result else SCALARS[result]}"
    library = "tabufolio.dll" if win64 else "tabufolio32.dll"
    head = f'Public Declare PtrSafe {kind} {function.name} Lib "{library}"'
    alias = "" if win64 else f'Alias "{function.stdcall_name}" '
    # A tilde stands for a space at which no line may end.
    tail = f"{alias}({', '.join(listed)}){returns}".replace(" ", "~").replace(",~", ", ")
    lines = [f"    {line}" for line in textwrap.wrap(tail, 92)]
    whole = f"{head} {tail}" if len(head + tail) < 100 else " _\n".join([head, *lines])
    return whole.replace("~", " ") + "\n"


def generated() -> str:
    """All that stands between BEGIN and END."""
    constants = "".join(
        f"Public Const {RENAMED.get(name, name)} As Long = {value}\n"
        for name, value in header.constants()
    )
    on_64, on_32 = (
        "".join(declare(function, win64) for function in header.functions())
        for win64 in (True, False)
    )
    return f"\n{constants}\n#If Win64 Then\n\n{on_64}\n#Else\n\n{on_32}\n#End If\n\n"


def main() -> None:
    """Replaces the generated part. The VBA editor imports only CRLF line ends."""
    text = MODULE.read_text(encoding="ascii")
    before, after = text[: text.index(BEGIN)], text[text.index(END) :]
    MODULE.write_text(before + BEGIN + generated() + after, encoding="ascii", newline="\r\n")


if __name__ == "__main__":
    main()
