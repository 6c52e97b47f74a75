"""How large a site is about to be, against what GitHub Pages allows."""

from collections.abc import Iterator, Mapping

from ideos.builder.release.store.transaction import Transaction
from ideos.builder.runtime.messages import quoted

LARGEST_SITE = 1_000_000_000
LARGEST_FILE = 100_000_000
NEAR = 0.9  # of a limit


def size_warnings(transaction: Transaction, sizes: Mapping[str, int]) -> Iterator[str]:
    """A warning and its remedy for each limit that a site of these files nears or passes."""
    if (total := sum(sizes.values())) > NEAR * LARGEST_SITE:
        numbered = [r.info.version for r in transaction.releases if not r.info.draft]
        whole = [version for version in numbered[:-1] if not transaction.history[version].archive]
        remedy = "Use a host without that limit"
        if whole:
            command = f"ideos release archive {quoted(transaction.root)} {whole[0]} --to FILE"
            remedy = f"Archive an older release with `{command}`"
        elif numbered and transaction.releases[-1].info.draft:
            remedy = "Leave releases/draft out of the upload"
        yield f"The site will take {_against(total, LARGEST_SITE)}. {remedy}."
    for path, size in sorted(item for item in sizes.items() if item[1] > NEAR * LARGEST_FILE):
        yield (
            f"{path} will take {_against(size, LARGEST_FILE)} for one file. Use a host without"
            " that limit, or move the release to a deposit with `ideos release archive`."
        )


def _against(size: int, limit: int) -> str:
    how = "over" if size > limit else "near"
    return f"{size / 1e6:,.0f} MB, {how} the {limit / 1e6:,.0f} MB that GitHub Pages allows"
