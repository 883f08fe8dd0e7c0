"""maturin's build backend, but with wheels whose names say which C library they need."""

from collections.abc import Mapping
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    """Unless the user gives maturin arguments, it looks for the oldest manylinux tag that is true."""
    if not maturin.get_maturin_pep517_args(config_settings):
        tagged = {**(config_settings or {}), "maturin.build-args": "--compatibility pypi"}
        try:
            return str(maturin.build_wheel(wheel_directory, tagged, metadata_directory))
        except SystemExit:
            pass  # No tag fits this system. The plain wheel still works on it.
    return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
