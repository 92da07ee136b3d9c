"""A module per command, named after it.

Its docstring is the command's help. It defines `add_arguments(parser)` and `run(arguments)`, which returns
the exit status.
"""


class CommandError(Exception):
    """Nothing could be done. The message is one line with the cause and the remedy."""
