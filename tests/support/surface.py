"""The commands and Python names that programs may rely on, as plain values.

``python tests/support/surface.py`` prints those of the installed version.
"""

import inspect
import json

import click

import ideos
from ideos.builder.cli import main


def commands(command=main, name="ideos"):
    """Each command's options by flag, and its arguments in order."""
    context = click.Context(command)
    found = {name: {"options": {}, "arguments": []}}
    for parameter in command.get_params(context):
        facts = {"required": parameter.required, "nargs": parameter.nargs}
        if isinstance(parameter, click.Option):
            facts["flag"] = parameter.is_flag
            found[name]["options"] |= dict.fromkeys(parameter.opts, facts)
        else:
            found[name]["arguments"].append(facts)
    for child in command.list_commands(context) if isinstance(command, click.Group) else ():
        found |= commands(command.get_command(context, child), f"{name} {child}")
    return found


def signatures():
    """The parameters of each public function and class, as [name, kind, default]."""
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(getattr(ideos, name)).parameters.values()
        ]
        for name in ideos.__all__
        if name != "IdeosError"
    }


if __name__ == "__main__":
    print(json.dumps({"commands": commands(), "signatures": signatures()}, indent=1))
