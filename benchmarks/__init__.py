"""Each job timed beside its peer, in one run. A module here has a `measure()` that yields its rows."""
