"""Progress bars, drawn on standard error when it is a terminal and the work takes a while."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

DELAY = 0.3  # seconds before a bar appears


def track(items: Iterable[Item], description: str, total: int) -> Iterator[Item]:
    """Yield the items while a bar counts them."""
    yield from tqdm(items, description, total, leave=False, disable=None, delay=DELAY, unit="")
