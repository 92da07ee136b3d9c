"""The part of the extension that runs inside LibreOffice, in its own Python (3.8 or later).

It is copied into the extension as it is, so it imports only the standard library, `uno` and itself.
"""
