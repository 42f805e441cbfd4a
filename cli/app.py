"""Finds the commands and turns their outcome into an exit status."""

import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError

from wythe.cli import commands
from wythe.inputs.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def _version() -> str:
    from importlib.metadata import version

    return version("wythe")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Exit status: 0 all done, 1 samples failed or missing, 2 bad input."""
    tokens = list(sys.argv[1:] if arguments is None else arguments)
    app = App(name="wythe", help="Stochastic finite element analysis of masonry walls.", version=_version)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in tokens[:1] if tokens and tokens[0] in names else names:
        app.command(importlib.import_module(f"{commands.__name__}.{name}").command, name=name)
    try:
        status = app(tokens, exit_on_error=False, result_action="return_value")
        sys.stdout.flush()
    except CycloptsError:
        return BAD_INPUT
    except InputError as error:
        print(f"wythe: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # The reader left, as `head` does. Keep the interpreter's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    return status if isinstance(status, int) else 0
