"""An MkDocs hook: tables that scroll on a narrow screen."""


def on_page_content(html: str, **_: object) -> str:
    """Wrap each table."""
    opening = '<div class="scroll" role="group" aria-label="Table" tabindex="0"><table>'
    return html.replace("<table>", opening).replace("</table>", "</table></div>")
