"""Charts as plain data, and their writers. Nothing here knows of studies or samples."""
