"""From lines of text, or a format's rows, to a table with named columns."""
