"""The function wizard, and dialogs that look like it.

Excel-DNA knows the wizard by the controls that come before any of another class: five edit boxes
and a scroll bar. The controls of Find and Replace are those that add-ins for that dialog look for.
The rest are made up, to try each side of the rule. None was recorded from Excel.
"""

import pytest
from sheet import NA, Excel, window

from market import COVARIANCE, RETURNS

DIALOG = "bosa_sdm_XL9"
EDIT, SCROLL = window("EDTBX"), window("ScrollBar")
ARGUMENTS = [*[EDIT] * 5, SCROLL]
RESULTS = window("XLTFRCLASS", window("SysListView32"))
STATUS = window("XLTFSTATCLASS", window("msctls_statusbar32"))
WIZARD = window(
    DIALOG, *ARGUMENTS, window("Static"), window("Button"), window("Pane", EDIT, SCROLL)
)

WIZARDS = {
    "more controls after one of another class": WIZARD,
    "no other controls": window(DIALOG, *ARGUMENTS),
    "the scroll bar first": window(DIALOG, SCROLL, *[EDIT] * 5, window("Button")),
}
LOOK_ALIKES = {
    "Find and Replace": window(DIALOG, EDIT, EDIT, RESULTS, STATUS),
    "Goal Seek": window(DIALOG, EDIT, EDIT, EDIT),
    "no controls": window(DIALOG),
    "the same controls in all, around a list": window(DIALOG, EDIT, RESULTS, *ARGUMENTS[1:]),
    "the same controls inside a pane": window(DIALOG, window("Pane", *ARGUMENTS)),
    "one more edit box": window(DIALOG, EDIT, *ARGUMENTS),
    "one more scroll bar": window(DIALOG, *ARGUMENTS, SCROLL),
    "a longer class name": window(DIALOG, *[EDIT] * 5, window("ScrollBarHost")),
    "not a dialog": window("XLMAIN", *ARGUMENTS),
}
QUICK = {"TBF.VERSION", "TBF.DEVIATION"}


def test_nothing_slow_runs_in_the_wizard(excel: Excel) -> None:
    for name in excel.parameters.keys() - QUICK:
        assert "wizard" in excel.failure(name, COVARIANCE, dialog=WIZARD, error=NA), name


def test_quick_functions_run_in_the_wizard(excel: Excel) -> None:
    assert excel.call("TBF.VERSION", dialog=WIZARD) == excel.call("TBF.VERSION")


@pytest.mark.parametrize("form", WIZARDS)
def test_a_wizard_is_known(excel: Excel, form: str) -> None:
    assert "wizard" in excel.failure("TBF.MEAN", RETURNS, dialog=WIZARDS[form], error=NA)


@pytest.mark.parametrize("form", LOOK_ALIKES)
def test_other_dialogs_hold_nothing_up(excel: Excel, form: str) -> None:
    answer = excel.call("TBF.MEAN", RETURNS, dialog=LOOK_ALIKES[form])
    assert answer == excel.call("TBF.MEAN", RETURNS)
