"""One module for each command of ``ideos``, exposing a click ``command``.

``options`` and ``output`` hold what the commands share.

``ideos --help`` imports them all, so each keeps its heavy imports inside its function.
"""
