"""A private Wine prefix, and one host that the tests share."""

import os
import subprocess

import pytest
from sheet import WORK, Excel, wine


@pytest.fixture(scope="session")
def wine_prefix():
    os.environ.update(
        WINEPREFIX=str(WORK / "wine"),
        WINEDEBUG="-all",
        # With its debugger, Wine would wait for a click after a crash.
        WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
    )
    try:
        # The null driver makes windows without a display. Wine reads the setting as it starts.
        driver = [r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null", "/f"]
        wine("reg", "add", *driver)
        subprocess.run(["wineserver", "--wait"], check=True, timeout=300)
        yield
    finally:
        subprocess.run(["wineserver", "--kill"], check=False)  # this prefix's server alone
        subprocess.run(["wineserver", "--wait"], check=False, timeout=60)


@pytest.fixture(scope="session")
def excel(wine_prefix):
    host = Excel()
    host.open()
    yield host
    host.quit()
