"""Progress bars, drawn on standard error when it is a terminal and the work takes a while."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

DELAY = 0.3  # seconds before a bar appears


def track(items: Iterable[Item], description: str, total: int) -> Iterator[Item]:
    """Yield the items while a bar counts them."""
    yield from tqdm(items, description, total, leave=False, disable=None, delay=DELAY, unit="")


def activity(description: str) -> AbstractContextManager[object]:
    """Show a line while work goes on that cannot be counted."""
    return tqdm(desc=description, bar_format="{desc}...", leave=False, disable=None)
