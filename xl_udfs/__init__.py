"""The spreadsheet side of cropquote: the formulas' declarations, the cell rules and the hosts.

It holds no mathematics, and none of it is public Python API.
"""
