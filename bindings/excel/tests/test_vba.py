"""Holds the VBA module against the header. A C compiler is the judge of each Declare line."""

import re
import subprocess

import pytest
from sheet import BITS, DLL, MINGW, ROOT
from vba_module import MODULE, RAW, declares, library_declares, words_pushed

HEADER = ROOT / "include" / "tabufolio.h"
STALE = "Tabufolio.bas is out of date; run: make vba"

# How each C type crosses the boundary. ByRef is a pointer, which a String is too. On 32 bits a
# size_t is the same C type as a uint32_t, and a LongPtr is a Long.
PRELUDE = """
#include <tabufolio.h>
#include <type_traits>
struct Long; struct LongLong; struct Double; struct String; struct Sub;
using LongPtr = std::conditional_t<sizeof(void *) == 8, struct Pointer, Long>;
template <class T> struct ByRef;
template <class T> struct vba { using type = LongPtr; static_assert(sizeof(T) == sizeof(void *)); };
template <class T> using as = typename vba<std::remove_const_t<T>>::type;
template <> struct vba<int32_t> { using type = Long; };
template <> struct vba<uint32_t> { using type = Long; };
template <> struct vba<int64_t> {
    using type = std::conditional_t<sizeof(void *) == 8, LongLong, Long>;
};
template <> struct vba<double> { using type = Double; };
template <> struct vba<void> { using type = Sub; };
template <class T> struct argument { using type = as<T>; };
template <class T> struct argument<T *> {
    using type = std::conditional_t<std::is_scalar_v<T>,
        ByRef<as<std::conditional_t<std::is_scalar_v<T>, T, double>>>, LongPtr>;
};
template <> struct argument<const char *> { using type = String; };
template <class... T> struct list;
template <class R, class... A> list<as<R>, typename argument<A>::type...> *signature(R (*)(A...));
"""


def compiles(module):
    checks = []
    for name, _, _, parameters, result in library_declares(module):
        types = [result or "Sub"]
        for passing, kind in parameters:
            types.append({"ByVal": kind, "ByRef": f"ByRef<{kind}>"}[passing])
        checks.append(f"std::is_same_v<decltype(signature({name})), list<{', '.join(types)}> *>")
    for name, value in re.findall(r"Public Const (\w+) As Long = (\S+)", module):
        checks.append(f"{name.replace('_MODULE', '')} == {value}")
    source = PRELUDE + "".join(f"static_assert({check});\n" for check in checks)
    command = [MINGW + "g++", "-std=c++17", "-fsyntax-only", "-xc++", "-"]
    return (
        subprocess.run(
            [*command, f"-I{HEADER.parent}"], input=source.encode(), check=False
        ).returncode
        == 0
    )


def test_the_module_covers_the_header():
    header = HEADER.read_text()
    declared = [declare.name for declare in library_declares()]
    assert declared == re.findall(r"^\w.*[ *](tbf_\w+)\(", header, re.MULTILINE), STALE
    constants = re.findall(r"Public Const (\w+)", MODULE.replace("TBF_MODULE", "TBF"))
    assert constants == re.findall(r"#define (TBF_\w+)", header), STALE


def test_types_and_values_are_the_headers():
    assert compiles(MODULE), STALE


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("ByVal assets As LongPtr", f"ByVal assets As {'Long' if BITS == 64 else 'Double'}"),
        ("ByRef mean As Double", "ByVal mean As Double"),
        ("TBF_BUSY As Long = 6", "TBF_BUSY As Long = 5"),
    ],
)
def test_a_wrong_line_is_caught(right, wrong):
    assert not compiles(MODULE.replace(right, wrong, 1))


def test_the_wrapper_passes_each_function_its_number_of_arguments():
    counts = {declare.name: len(declare.parameters) for declare in library_declares()}
    code = MODULE.split("End of the generated part")[1]
    calls = re.findall(r"(tbf_\w+)\(((?:[^()]|\([^()]*\))*)\)", code)
    assert len(calls) > 8
    for name, arguments in calls:
        assert re.sub(r"\([^()]*\)", "", arguments).count(",") + 1 == counts[name], name


@pytest.mark.skipif(BITS == 64, reason="only 32-bit names tell the convention")
def test_windows_own_functions_are_stdcall_and_take_what_is_declared() -> None:
    windows = [declare for declare in declares() if declare.library != DLL]
    symbols = set()
    for name in {declare.library for declare in windows}:
        find = [MINGW + "gcc", f"-print-file-name=lib{name}.a"]
        library = subprocess.check_output(find, text=True).strip()
        listed = subprocess.check_output([MINGW + "nm", library], text=True).split()
        symbols |= {(name, symbol) for symbol in listed}
    assert windows
    for declare in windows:
        assert (declare.library, f"_{declare.export}@{4 * words_pushed(declare)}") in symbols


def test_what_the_vba_editor_demands():
    assert RAW.count("\n") == RAW.count("\r\n")
    names = re.findall(
        r"^P\w+ (?:Declare PtrSafe )?(?:Const|Function|Sub) (\w+)", MODULE, re.MULTILINE
    )
    assert len({name.lower() for name in names}) == len(names), "VBA ignores case"
    assert BITS == 64 or not re.search(r"LongLong", re.sub(r"'.*", "", MODULE))
    reserved = "len|in|to|type|string|date|input|option|end|next|loop|step|array|scale|set|new"
    assert not re.search(rf"By(Val|Ref) ({reserved}) ", MODULE, re.IGNORECASE)
