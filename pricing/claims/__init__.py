"""Models of claim counts and claim costs."""

__all__: list[str] = []
