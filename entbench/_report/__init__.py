"""A study as a page, Markdown, LaTeX tables and figures."""
