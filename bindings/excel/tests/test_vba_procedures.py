"""Runs the module's procedures that find the DLL and read ranges, as VBScript.

There is no VBA outside Office. Less their types these procedures are VBScript, which Wine runs.
Excel's objects, Windows' functions and the reading of the registry are stood in for.
"""

import re

import pytest
from sheet import DLL, WORK, wine
from vba_module import MODULE

# The host keeps Wine running, which saves seconds at each script.
pytestmark = pytest.mark.usefixtures("excel")

PROCEDURES = [
    "TabufolioLoad",
    "LoadsFrom",
    "FolderOnDisk",
    "WorkbookFolderOnDisk",
    "PlainUrl",
    "FileExists",
    "BeginsWith",
    "EndingIn",
    "NumbersOf",
    "Fail",
]
TO_VBSCRIPT = {
    r'Optional (ByVal \w+) As String = ""': r"\1",
    r"(Dim \w+)\(\)": r"\1",  # Wine 8 crashes at a ReDim otherwise.
    r" As \w+(\(\))?": "",
    r"\$\(": "(",
    r"\(0 To ": "(",
    r"Err\.LastDllError": "MODULE_NOT_FOUND",
}
STAND_INS = """
Const MODULE_NOT_FOUND = 126
Dim ThisWorkbook, Application, files, synced, loaded, answer
Class Place
    Public Path
    Public Name
    Public UserLibraryPath
End Class
Class Cell
    Public Value2
    Public Label
    Function Address(row, column): Address = Label: End Function
End Class
Class Range ' For Each can take only its Cells.
    Public Cells
End Class
Function RangeOf(values)
    Dim made, items, item, i
    Set items = CreateObject("Scripting.Dictionary")
    For i = 0 To UBound(values)
        Set item = New Cell
        item.Value2 = values(i)
        item.Label = "B" & (i + 1)
        items.Add item, i
    Next
    Set made = New Range
    Set made.Cells = items
    Set RangeOf = made
End Function
Function TypeName(item) ' Wine's own says "Object".
    If IsObject(item) Then TypeName = "Range" Else TypeName = "other"
End Function
Function StrPtr(text): StrPtr = text: End Function
Function SyncedFolders(): SyncedFolders = synced: End Function
Function GetModuleHandleW(name): GetModuleHandleW = InStr(loaded, "\\" & name): End Function
Function GetFileAttributesW(path)
    GetFileAttributesW = InStr(1, "|" & files & "|", "|" & path & "|", vbTextCompare) - 1
End Function
Function LoadLibraryW(path)
    LoadLibraryW = GetFileAttributesW(path) + 1
    If LoadLibraryW <> 0 Then loaded = path
End Function
Set ThisWorkbook = New Place
Set Application = New Place
"""


def run(statements: str) -> str:
    """What they leave in `answer`, or else the error that they raise."""
    parts = re.findall(r"^P\w+ (Const .*)", MODULE, re.MULTILINE)
    for name in PROCEDURES:
        parts.append(
            re.search(
                rf"^P\w+ (Sub|Function) {name}\(.*?^End \1", MODULE, re.MULTILINE | re.DOTALL
            )[0]
        )
    code = "\n".join(parts)
    for vba, vbscript in TO_VBSCRIPT.items():
        code = re.sub(vba, vbscript, code)
    (WORK / "test" / "module.vbs").write_text(
        f"Option Explicit\n{code}\n{STAND_INS}\nSub Main()\n{statements}\nEnd Sub\n"
        "On Error Resume Next\nMain\n"
        'If Err.Number <> 0 Then answer = Err.Number & ": " & Err.Description\n'
        "WScript.Echo answer\n"
    )
    return wine("cscript", "//nologo", "module.vbs").strip()


ADDINS = r"C:\Me\AddIns"
TEAM = "https://firm.sharepoint.com/sites/Risk/Shared Documents"
OWN = "https://firm-my.sharepoint.com/personal/me/Documents"
PERSONAL = "https://d.docs.live.net"
SYNCED = [
    (PERSONAL, r"C:\Me\OneDrive"),
    (f"{OWN}/", r"C:\Me\OneDrive - Firm"),
    (f"{TEAM}/", r"C:\Me\Firm\Risk - Credit"),
    (f"{TEAM}/", r"C:\Me\Firm\Risk - General"),
    (f"{TEAM}/", r"C:\Me\Firm\Risk - Rates"),
]


def load(book: str, files: list[str], folder: str = "", loaded: str = "") -> str:
    """The DLL that is loaded after TabufolioLoad, for a workbook whose Path is `book`."""
    synced = " & vbLf & ".join(f'"{url}" & vbTab & "{path}"' for url, path in SYNCED)
    return run(
        f'ThisWorkbook.Path = "{book}"\nThisWorkbook.Name = "Book.xlsm"\n'
        f'Application.UserLibraryPath = "{ADDINS}\\"\nsynced = {synced}\n'
        f'files = "{"|".join(files)}"\nloaded = "{loaded}"\n'
        f'TabufolioLoad "{folder}"\nanswer = loaded'
    )


def both_in(folder: str) -> list[str]:
    return [rf"{folder}\Book.xlsm", rf"{folder}\{DLL}"]


@pytest.mark.parametrize(
    ("book", "folder"),
    [
        (r"C:\Work", r"C:\Work"),
        ("D:\\", "D:"),
        (r"\\server\share", r"\\server\share"),
        (f"{PERSONAL}/0123456789abcdef", r"C:\Me\OneDrive"),
        (f"{PERSONAL}/0123456789abcdef/Funds/2026", r"C:\Me\OneDrive\Funds\2026"),
        (OWN, r"C:\Me\OneDrive - Firm"),
        (f"{OWN.upper()}/Top%2010%25", r"C:\Me\OneDrive - Firm\Top 10%"),
        (f"{TEAM}/General/Models", r"C:\Me\Firm\Risk - General\Models"),
    ],
)
def test_the_dll_beside_the_workbook_is_loaded(book: str, folder: str) -> None:
    # Other copies of the workbook lie higher up, in folders that are tried before and after.
    decoys = [*both_in(r"C:\Me\Firm\Risk - Credit"), *both_in(r"C:\Me\Firm\Risk - Rates")]
    assert load(book, [*decoys, *both_in(folder), *both_in(ADDINS)]) == rf"{folder}\{DLL}"


@pytest.mark.parametrize(
    ("book", "cause"),
    [
        ("", "the workbook is not saved"),
        (r"C:\Work", rf"C:\Work\{DLL} gave Windows error 126"),
        (f"{TEAM}/Other", f"no copy of {TEAM}/Other was found on this computer"),
    ],
)
def test_else_that_among_the_addins(book: str, cause: str) -> None:
    elsewhere = [DLL, rf"\{DLL}", rf"C:\Me\Firm\Risk - Credit\{DLL}"]
    assert load(book, [*elsewhere, rf"{ADDINS}\{DLL}"]) == rf"{ADDINS}\{DLL}"
    last = rf"{ADDINS}\{DLL} gave Windows error 126"
    assert load(book, elsewhere) == f"53: cannot load {DLL}; {cause}; {last}"


def test_a_folder_that_is_given_is_the_only_one_tried() -> None:
    below = rf"C:\Me\OneDrive - Firm\lib\{DLL}"
    files = [*both_in(r"C:\Me\OneDrive - Firm"), below, rf"C:\Lib\{DLL}"]
    assert load(OWN, files, r"C:\Lib") == rf"C:\Lib\{DLL}"
    assert load(OWN, files, rf"{OWN}\lib") == below
    assert load(OWN, files, r"C:\None").startswith("53: ")
    assert load(OWN, files, f"{OWN}2").startswith("53: ")


def test_a_dll_that_is_loaded_is_known_after_a_reset() -> None:
    assert load("", [], loaded=rf"C:\Lib\{DLL}") == rf"C:\Lib\{DLL}"


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        ("RangeOf(Array(1, 2, 3))", "1 2 3"),
        ("Array(4, 5)", "4 5"),
        ("6", "6"),
        ("RangeOf(Array(1, Empty, 3))", "mean: B2 is not a number"),
        ('Array(1, "2")', "mean: item 2 is not a number"),
    ],
)
def test_numbers_are_read_by_cells(source: str, answer: str) -> None:
    statements = (
        f'Dim x, numbers\nnumbers = NumbersOf({source}, "mean")\n'
        'For Each x In numbers\nanswer = answer & " " & x\nNext'
    )
    assert re.sub(r"^-\d+: ", "", run(statements)) == answer
