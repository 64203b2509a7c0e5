"""``entbench.catalogue``: what is installed, as flat records."""

from collections.abc import Iterable
from typing import Any

from entbench._plugins.entries import AnyEntry, EstimatorEntry, FormatEntry, Provider, SourceEntry
from entbench._plugins.index import EntryIndex
from entbench._plugins.registry import Paths, registry

Record = dict[str, str | bool | None]

_FIELDS = (
    "kind",
    "name",
    "aliases",
    "summary",
    "options",
    "interval",
    "regime",
    "in_all",
    "citation",
    "package",
    "version",
    "install_hint",
    "error",
    "help",
    "quantity",
)


def catalogue(
    name: str | None = None, *, plugins: Paths = (), disable_plugins: Iterable[str] = ()
) -> list[Record]:
    """Describe the installed estimators, sources and file formats, and any broken plugin.

    Parameters
    ----------
    name : str, optional
        Describe only what answers to this name. A source's named variants then follow it.
    plugins : iterable of path-like, optional
        Plugin files to load beside the installed plugins.
    disable_plugins : iterable of str, optional
        Installed plugins to switch off.

    Returns
    -------
    list of dict
        Flat records with the same fields, None where one does not apply: ``kind``, ``name``,
        ``aliases``, ``summary``, ``options``, ``interval``, ``regime``, ``in_all``, ``citation``,
        ``package``, ``version``, ``install_hint``, ``error``, ``help`` and ``quantity``. The kind
        is ``"estimator"``, ``"source"``, ``"variant"``, ``"format"``, or ``"plugin"`` for one that
        failed to load.

    Raises
    ------
    InputError
        If nothing answers to the name, or a plugin file cannot be loaded.

    Examples
    --------
    >>> [(record["name"], record["package"]) for record in catalogue("mle")]
    [('plugin', 'entbench')]
    """
    loaded = registry(plugins, disable_plugins)
    described: list[tuple[Iterable[str], Record]] = []
    for index in (loaded.estimators, loaded.sources, loaded.formats):
        described += _describe_all(index)
    for plugin, reason in loaded.broken.items():
        record = _record("plugin", plugin, loaded.providers[plugin], reason)
        described.append(([plugin.lower()], record))
    if name is None:
        return [record for _, record in described]
    wanted = name.strip().lower()
    found = [record for claims, record in described if wanted in claims]
    if not found:
        raise loaded.unknown(name)
    sources = [entry for entry in loaded.sources.entries() if wanted in entry.claims]
    return found + [variant for entry in sources for variant in _variants(entry)]


def _describe_all(index: EntryIndex[Any]) -> list[tuple[Iterable[str], Record]]:
    return [
        (entry.claims, _describe(index.kind, entry, index.conflict(entry)))
        for entry in index.entries()
    ]


def _variants(entry: SourceEntry) -> list[Record]:
    return [
        _record("variant", f"{entry.name}[{options}]", entry.provider, None) | {"summary": summary}
        for options, summary in entry.definition.describe_variants().items()
    ]


def _record(kind: str, name: str, provider: Provider, error: str | None) -> Record:
    return dict.fromkeys(_FIELDS) | {
        "kind": kind,
        "name": name,
        "package": provider.name,
        "version": provider.version,
        "error": error,
    }


def _describe(kind: str, entry: AnyEntry, conflict: str | None) -> Record:
    record = _record(kind, entry.name, entry.provider, conflict)
    if isinstance(entry, FormatEntry):
        return record | {"summary": entry.definition.description or None}
    record |= {
        "aliases": ", ".join(entry.aliases) or None,
        "summary": " ".join(entry.help.partition("\n\n")[0].split()) or None,
        "options": ", ".join(map(str, entry.options.values())) or None,
        "citation": entry.definition.citation,
        "help": entry.help or None,
        "quantity": entry.quantity.name,
    }
    if isinstance(entry, EstimatorEntry):
        regime = entry.definition.regime
        record |= {
            "interval": entry.definition.interval,
            "regime": None if regime is None else str(regime),
            "in_all": entry.in_all,
            "install_hint": entry.install_hint,
        }
    return record
