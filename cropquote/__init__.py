"""The command line, the builders of the workbooks and their sample data. None of it is public Python API."""
