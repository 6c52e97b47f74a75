"""One module for each command of ``ideos``, exposing a click ``command``.

``ideos --help`` imports them all, so each keeps its heavy imports inside its function.
"""
