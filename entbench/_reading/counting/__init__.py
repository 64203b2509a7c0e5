"""From a table, a list, a matrix or running text to samples of symbols or of pairs."""
