"""Compiles the Rust library into a wheel, and puts its sources in the source distribution.

The package loads the library through ctypes, so one wheel serves every Python. By default it is
for the machine that builds it. With TABUFOLIO_GLIBC set, as wheel.sh does, cargo-zigbuild links it
for that version of glibc, and the wheel is a manylinux one.
"""

import json
import os
import platform
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

# Where the source distribution keeps the crate.
PACKED_CRATE = "rust"
# Cargo refuses a manifest whose benchmark is absent.
CRATE_FILES = ("Cargo.toml", "Cargo.lock", "build.rs", "LICENSE", "src", "benches/kernels.rs")
LIBRARY_SUFFIXES = (".so", ".dylib", ".dll")


def compile_library(crate: Path, glibc: str | None) -> Path:
    """Runs cargo, and returns the shared library that it made."""
    cargo = "cargo-zigbuild" if glibc else "cargo"
    if not shutil.which(cargo):
        raise RuntimeError(f"building tabufolio from source needs Rust, but {cargo} was not found")
    command = [cargo, "rustc", "--release", "--locked", "--lib", "--no-default-features"]
    command += ["--crate-type=cdylib", "--message-format=json-render-diagnostics"]
    if glibc:
        command.append(f"--target={platform.machine()}-unknown-linux-gnu.{glibc}")
    environment = {"CARGO_PROFILE_RELEASE_STRIP": "symbols", **os.environ}
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        # Rust would link musl statically, and so make no shared library.
        environment["RUSTFLAGS"] = (
            f"{environment.get('RUSTFLAGS', '')} -Ctarget-feature=-crt-static"
        )
    output = subprocess.check_output(command, cwd=crate, env=environment, encoding="utf-8")
    messages = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    return next(
        Path(file)
        for message in messages
        if "cdylib" in message.get("target", {}).get("crate_types", ())
        for file in message.get("filenames", ())
        if file.endswith(LIBRARY_SUFFIXES)
    )


def platform_tag(glibc: str | None) -> str:
    if glibc:
        return f"manylinux_{glibc.replace('.', '_')}_{platform.machine()}"
    return next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))


class RustHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        crate = root / PACKED_CRATE if (root / PACKED_CRATE).is_dir() else root.parent.parent
        included = build_data["force_include"]
        if self.target_name == "sdist":
            included.update({str(crate / name): f"{PACKED_CRATE}/{name}" for name in CRATE_FILES})
            return
        glibc = os.environ.get("TABUFOLIO_GLIBC")
        library = compile_library(crate, glibc)
        name = f"libtabufolio{library.suffix}"
        if version == "editable":
            shutil.copy(library, root / "src/tabufolio" / name)
        else:
            included[str(library)] = f"tabufolio/{name}"
        build_data["extra_metadata"][str(crate / "LICENSE")] = "LICENSE"
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag(glibc)}")
