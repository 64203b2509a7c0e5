"""Where a figure goes. The path is checked without importing matplotlib."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from entbench._base.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With no date in it, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
_DPI = 300


def checked_path(file: str | os.PathLike[str]) -> Path:
    path = Path(file).expanduser()
    if path.suffix.lower() not in _METADATA:
        raise InputError(f"cannot plot to {str(file)!r}: the name must end in .png, .svg or .pdf")
    if not path.parent.is_dir():
        raise InputError(f"cannot plot to {str(file)!r}: there is no folder {str(path.parent)!r}")
    if path.is_dir():
        raise InputError(f"cannot plot to {str(file)!r}: it is a folder")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot plot to {str(file)!r}: there is no permission to write there")
    return path


def save(figure: Figure, path: Path) -> None:
    """Draw in memory first, so that a failure leaves an older file whole."""
    import matplotlib

    from entbench._drawing.matplotlib_figure import report_style

    suffix, drawn = path.suffix.lower(), io.BytesIO()
    # Journals refuse Type 3 fonts, which are matplotlib's default.
    with report_style(), matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "entbench"}):
        figure.savefig(drawn, format=suffix[1:], dpi=_DPI, metadata=_METADATA[suffix])
    path.write_bytes(drawn.getvalue())
