"""The only code that turns cells into arguments and results into cells, for every host."""
