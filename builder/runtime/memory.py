"""Keeps the memory of one step of a build from adding to that of the next."""

import ctypes
import sys
from contextlib import suppress


def return_freed_memory() -> None:
    """Give the system what freed arrays took, which glibc would keep for more arrays."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)
