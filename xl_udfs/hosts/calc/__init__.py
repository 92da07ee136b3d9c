"""LibreOffice Calc as a host: an extension of Basic wrappers, a bridge, and a worker in this Python."""
