"""The process that calculates for Calc: a line of JSON in, a line of JSON out, until Calc closes the pipe.

A request is what `Channel.ask` writes. The reply is rows of cells, or one error. An error, in either
direction, is an object with `code` and `message`.
"""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path

from xl_udfs.calls import call
from xl_udfs.cells.values import Caller, CellError


def reply_to(line: bytes) -> bytes:
    (name, arguments, folder, date1904), latest_error = json.loads(
        line, object_hook=lambda fields: CellError(**fields)
    )
    caller = Caller(Path(folder) if folder else None, date1904, skips_as_zero=True, latest_error=latest_error)
    result = call(name, arguments, caller)
    return json.dumps(result._asdict() if isinstance(result, CellError) else result).encode() + b"\n"


def serve() -> None:
    # The replies keep the pipe to themselves: whatever a library prints goes to the error stream.
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)
        for line in sys.stdin.buffer:
            replies.write(reply_to(line))
            replies.flush()


if __name__ == "__main__":
    serve()
