"""The programs that can calculate the formulas. Each only carries values to and from `xl_udfs.calls`."""
