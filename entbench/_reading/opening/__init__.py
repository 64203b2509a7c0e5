"""From a path or an open file to decompressed bytes, or text."""
