"""The caller's own code, as opposed to installed libraries: how to tell it, and how to send it."""

import contextlib
import functools
import io
import sys
import sysconfig
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import cloudpickle

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def module_of(code: object) -> str:
    """Return the name of the module that defines a function or an object's class."""
    code = code.func if isinstance(code, functools.partial) else code
    return str(getattr(code, "__module__", None) or "")


def is_callers(module: str) -> bool:
    """Say whether a module is a script, a notebook, or a file that is not installed."""
    if module.partition(".")[0].startswith(("entbench", "_entbench")):
        return False
    if module == "__main__" or module not in sys.modules:
        return bool(module)
    file = getattr(sys.modules[module], "__dict__", {}).get("__file__")
    if not isinstance(file, str) or not file.endswith(".py"):
        return False
    standard = file.startswith(sysconfig.get_path("stdlib"))
    return not standard and _LIBRARY_FOLDERS.isdisjoint(Path(file).parts)


def is_cached(value: object) -> bool:
    return isinstance(value, functools._lru_cache_wrapper)


def pickle_by_value(value: object, installed: Collection[str]) -> bytes:
    """Pickle with the caller's modules as they are now, except the ``installed`` packages.

    A worker that imported them would miss the variables that were set since.
    """
    registered = cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        for name, module in list(sys.modules.items()):
            own = is_callers(name) and name.partition(".")[0] not in installed
            if own and name not in registered and getattr(module, "__name__", None) == name:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        file = io.BytesIO()
        _Pickler(file).dump(value)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # A cached function pickles by name alone, which a worker cannot find in a notebook.
        if is_cached(value) and is_callers(module_of(value)):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)
