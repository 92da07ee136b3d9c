"""The kit from which every workbook is built: pages, marked inputs, formats, charts and stored values."""
