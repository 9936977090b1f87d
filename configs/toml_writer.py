"""Writing TOML. tomlkit is imported only here, and only when it is needed."""

from collections.abc import Sequence
from typing import Any

from configs.toml_reader import apply_setting


def with_settings(text: str, settings: Sequence[str]) -> str:
    r"""Change keys and keep the comments.

    >>> print(with_settings("[discs]\npockets = 30  # each\n", ["discs.pockets=40"]).strip())
    [discs]
    pockets = 40  # each
    """
    import tomlkit

    document: dict[str, Any] = tomlkit.parse(text)
    for setting in settings:
        apply_setting(document, setting)
    return tomlkit.dumps(document)


def as_toml(tables: dict[str, dict[str, Any]]) -> str:
    """One [table] each, with whatever is nested in it written inline.

    >>> print(as_toml({"shaft": {"fillet_mm": 1.0, "pinned": {"size": 0.9}}}).strip())
    [shaft]
    fillet_mm = 1
    pinned = {size = 0.9}
    """
    import tomlkit

    def inline(value: Any) -> Any:
        if isinstance(value, dict):
            table = tomlkit.inline_table()
            table.update({key: inline(each) for key, each in value.items()})
            return table
        if isinstance(value, list):
            array = tomlkit.array()
            array.extend(map(inline, value))
            return array.multiline(len(value) > 1 and isinstance(value[0], dict))
        return int(value) if isinstance(value, float) and value.is_integer() else value

    document = tomlkit.document()
    for name, keys in tables.items():
        document[name] = table = tomlkit.table()
        table.update({key: inline(value) for key, value in keys.items()})
    return tomlkit.dumps(document)
