"""MkDocs hooks: the generated page of columns, and tables that scroll on a narrow screen."""

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from ideos.builder.site.columns_page import columns_page


def on_files(files: Files, *, config: MkDocsConfig) -> Files:
    """Add ``columns.md``."""
    files.append(File.generated(config, "columns.md", content=columns_page()))
    return files


def on_page_content(html: str, **_: object) -> str:
    """Wrap each table."""
    opening = '<div class="scroll" role="group" aria-label="Table" tabindex="0"><table>'
    return html.replace("<table>", opening).replace("</table>", "</table></div>")
