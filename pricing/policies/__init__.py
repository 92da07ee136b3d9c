"""Reading and checking policy files."""

__all__: list[str] = []
