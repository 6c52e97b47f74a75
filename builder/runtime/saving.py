"""Writing a file whole or not at all."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ideos.pipeline.core.errors import IdeosError


def new_folder(parent: Path, prefix: str) -> Path:
    """An unused folder. On Windows, files renamed out of ``mkdtemp``'s would stay private."""
    folder = parent / f"{prefix}{secrets.token_hex(6)}"
    folder.mkdir()
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path of the same name, which replaces ``path`` if the block ends well.

    Raises:
        IdeosError: If the file cannot be written.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        folder = new_folder(path.parent, ".ideos-")
        try:
            yield folder / path.name
            (folder / path.name).replace(path)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise IdeosError(f"{path}: cannot be written ({error.strerror})") from error
