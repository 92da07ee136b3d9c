"""Area-yield covers: trends, classes of areas, portfolio simulation and basis risk."""

__all__: list[str] = []
