"""Writes the stdcall entry points of the 32-bit DLL, and its list of exports: stdcall.py C DEF."""

import sys
from pathlib import Path

import header

PREAMBLE = "/* Generated from tabufolio.h by stdcall.py. */\n#include <callbacks.h>\n\n"
# What 32-bit VBA passes in place of these. It has no 64-bit integer, and C widens its Long.
PASSED = {"int64_t": "int32_t", "tbf_progress_callback": "vba_progress_callback"}


def declaration(parameter: header.Parameter) -> str:
    """The parameter as VBA passes it."""
    if parameter.base in PASSED:
        return parameter.declaration.replace(parameter.base, PASSED[parameter.base])
    return parameter.declaration


def entry_point(function: header.Function) -> str:
    """Calls the C function, or its counterpart in callbacks.c if it takes a callback."""
    parameters = ", ".join(map(declaration, function.parameters)) or "void"
    takes_callback = any(p.base.endswith("_callback") for p in function.parameters)
    callee = f"adapted_{function.name}" if takes_callback else function.name
    call = f"{callee}({', '.join(p.name for p in function.parameters)});"
    return (
        f"__declspec(dllexport) {function.result} __stdcall {function.stdcall_name}({parameters})"
        f" {{\n    {call if function.result == 'void' else f'return {call}'}\n}}\n"
    )


def main(source: str, exports: str) -> None:
    """The list of exports names the C functions. The entry points export themselves."""
    functions = header.functions()
    Path(source).write_text(PREAMBLE + "\n".join(map(entry_point, functions)), encoding="ascii")
    lines = ["EXPORTS", *(function.name for function in functions)]
    Path(exports).write_text("\n".join(lines) + "\n", encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])
