"""Rewrites the constants and Declare lines of Tabufolio.bas from the C header: `make vba`."""

import re
import textwrap
from pathlib import Path

MODULE = Path(__file__).with_name("Tabufolio.bas")
HEADER = Path(__file__).resolve().parents[3] / "include" / "tabufolio.h"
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
# VBA reserves Len. It ignores case, so the constant would clash with tbf_abi_version.
RENAMED = {"len": "length", "TBF_ABI_VERSION": "TBF_MODULE_ABI_VERSION"}


def parameter(declaration: str) -> str:
    """The VBA form of a C parameter, such as `const double *mean`."""
    *_, base, name = re.findall(r"\w+", re.sub(r"\bconst\b", "", declaration))
    name = RENAMED.get(name, name)
    stars = declaration.count("*")
    if stars == 0:
        return f"ByVal {name} As {SCALARS[base]}"
    if stars == 2:
        return f"ByRef {name} As LongPtr"
    if base in SCALARS:
        return f"ByRef {name} As {SCALARS[base]}"
    return f"ByVal {name} As {'String' if base == 'char' else 'LongPtr'}"


def declare(result: str, name: str, parameters: str) -> str:
    """One Declare statement, continued over lines where it is long."""
    listed = [] if parameters == "void" else [parameter(p) for p in parameters.split(",")]
    kind, returns = "Sub", ""
    if result != "void":
        kind, returns = "Function", f" As {'LongPtr' if '*' in result else SCALARS[result]}"
    head = f'Public Declare PtrSafe {kind} {name} Lib "tabufolio.dll"'
    # A tilde stands for a space at which no line may end.
    tail = f"({', '.join(listed)}){returns}".replace(" ", "~").replace(",~", ", ")
    lines = [f"    {line}" for line in textwrap.wrap(tail, 92)]
    whole = f"{head} {tail}" if len(head + tail) < 100 else " _\n".join([head, *lines])
    return whole.replace("~", " ") + "\n"


def generated(header: str) -> str:
    """All that stands between BEGIN and END."""
    code = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    constants = [
        f"Public Const {RENAMED.get(name, name)} As Long = {value}\n"
        for name, value in re.findall(r"#define (TBF_\w+) (\S+)", code)
    ]
    prototypes = re.findall(r"^(\w[\w ]*?[ *])(tbf_\w+)\(([^)]*)\);", code, re.MULTILINE)
    functions = [declare(result.strip(), name, given) for result, name, given in prototypes]
    return "".join(["\n", *constants, "\n", *functions, "\n"])


def main() -> None:
    """Replaces the generated part. The VBA editor imports only CRLF line ends."""
    text = MODULE.read_text(encoding="ascii")
    before, after = text[: text.index(BEGIN)], text[text.index(END) :]
    block = generated(HEADER.read_text(encoding="utf-8"))
    MODULE.write_text(before + BEGIN + block + after, encoding="ascii", newline="\r\n")


if __name__ == "__main__":
    main()
