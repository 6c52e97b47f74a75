"""Writing a file whole or not at all."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ideos.pipeline.core.errors import IdeosError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path of the same name, which replaces ``path`` if the block ends well.

    Raises:
        IdeosError: If the file cannot be written.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".ideos-", dir=path.parent) as folder:
            yield Path(folder, path.name)
            Path(folder, path.name).replace(path)
    except OSError as error:
        raise IdeosError(f"{path}: cannot be written ({error.strerror})") from error
