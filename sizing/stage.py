"""One step of a selection: the candidates for one part, and why none passed."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from configs.errors import BadInput
from configs.language import _
from sizing.records import Check, Finding

T = TypeVar("T")


class NothingFits(Exception):
    """Its text names the part that no catalogue has, and the check in the way."""


class Stage:
    """Tries candidates for one part, and remembers why they failed."""

    def __init__(self, part: str, if_none_offered: str = "") -> None:
        self._part = part
        self._failed: Counter[str] = Counter()
        self._nearest: dict[str, Check] = {}
        self._refusal = if_none_offered

    def passing(
        self, candidates: Iterable[T], judge: Callable[[T], Iterable[Finding]]
    ) -> Iterator[T]:
        for candidate in candidates:
            try:
                failed = [
                    each for each in judge(candidate) if isinstance(each, Check) and not each.ok
                ]
            except BadInput as error:
                self._refusal = str(error)
                continue
            for check in failed:
                self._failed[check.id] += 1
                nearest = self._nearest.setdefault(check.id, check)
                self._nearest[check.id] = max(nearest, check, key=lambda each: each.margin or -1)
            if not failed:
                yield candidate

    @property
    def judged_any(self) -> bool:
        return bool(self._failed)

    def failure(self) -> NothingFits:
        why = self._refusal
        for name, _count in self._failed.most_common(1):
            why = f"{name}: {self._nearest[name].title}. {self._nearest[name].cure}"
        return NothingFits(
            _("No {part} in the catalogues passes. {why}").format(part=self._part, why=why)
        )
