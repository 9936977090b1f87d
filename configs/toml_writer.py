"""Change keys in TOML text and keep its comments."""

from collections.abc import Sequence
from typing import Any

from configs.toml_reader import apply_setting


def with_settings(text: str, settings: Sequence[str]) -> str:
    r"""
    >>> print(with_settings("[discs]\npockets = 30  # each\n", ["discs.pockets=40"]).strip())
    [discs]
    pockets = 40  # each
    """
    import tomlkit

    document: dict[str, Any] = tomlkit.parse(text)
    for setting in settings:
        apply_setting(document, setting)
    return tomlkit.dumps(document)
