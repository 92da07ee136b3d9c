"""Scripts that measure how right a method is, not how fast. Each is run by itself."""
