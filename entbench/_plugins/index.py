"""Finding an estimator, source or format by its name, and who gets a name that two claim."""

from collections.abc import Collection, Mapping, Sequence
from typing import Generic, TypeVar

from entbench._base.errors import InputError, unknown
from entbench._model.quantity import ENTROPY, Quantity
from entbench._plugins.defaults import RESERVED_NAMES
from entbench._plugins.entries import AnyEntry, EstimatorEntry, FormatEntry, SourceEntry

Entry = TypeVar("Entry", EstimatorEntry, SourceEntry, FormatEntry)


class EntryIndex(Generic[Entry]):
    """The entries of one kind, found by name or alias in any case.

    Each quantity has its own names, so an estimator of entropy may be called like one of mutual
    information.
    """

    def __init__(self, kind: str, absent: Mapping[str, Collection[str]]) -> None:
        self.kind = kind
        self._absent = absent
        self._entries: list[Entry] = []
        # By name, then by quantity, then by the plugin that claims it.
        self._claims: dict[str, dict[Quantity | None, dict[str, Entry]]] = {}

    def add(self, entry: Entry, plugin: str) -> None:
        self._entries.append(entry)
        for name in sorted(entry.claims):
            claims = self._claims.setdefault(name, {}).setdefault(entry.quantity, {})
            claims[f"{plugin} again" if plugin in claims else plugin] = entry

    def settle_claims(self) -> list[str]:
        """Let built-ins give way where they must, and return a warning for each shared name."""
        warnings = []
        for name, by_quantity in self._claims.items():
            for claims in by_quantity.values():
                gave_way = self._built_in_gives_way(name, claims)
                if len(claims) > 1:
                    warnings.append(self._conflict(name, claims))
                elif gave_way or self._displaces_entropy_built_in(name, claims):
                    ((plugin, entry),) = claims.items()
                    warnings.append(
                        f"for {entry.quantity and entry.quantity.words}, the {self.kind} {name!r} "
                        f"is that of the plugin {plugin}, not the built-in one: "
                        "rename it to have both"
                    )
        return warnings

    def entries(self) -> list[Entry]:
        return sorted(self._entries, key=lambda entry: entry.name.lower())

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._claims

    def find(self, name: str, quantity: Quantity | None = None) -> Entry:
        """Return the entry of a quantity, or else the first of `find_each`."""
        claims = self._claims.get(name.lower(), {}).get(quantity)
        return self._only(name, claims) if claims else self.find_each(name)[0]

    def find_each(self, name: str) -> list[Entry]:
        """Return the name's entry for each quantity, entropy first. A user's hide the built-ins."""
        if name not in self:
            raise not_found(self.kind, name, self._entries, self._absent)
        found = [self._only(name, claims) for claims in self._claims[name.lower()].values()]
        found.sort(key=lambda entry: entry.quantity is not ENTROPY)
        return [entry for entry in found if not entry.provider.built_in] or found

    def conflict(self, entry: Entry) -> str | None:
        """Explain which of an entry's names cannot be used, if any."""
        claimed = ((name, self._claims[name][entry.quantity]) for name in sorted(entry.claims))
        return "; ".join(self._conflict(*pair) for pair in claimed if len(pair[1]) > 1) or None

    def _built_in_gives_way(self, name: str, claims: dict[str, Entry]) -> bool:
        """Withdraw a built-in's claim to an unreserved name that a user's plugin has too."""
        built_in = [plugin for plugin, entry in claims.items() if entry.provider.built_in]
        # Formats are found by what a file holds, so one need not give way for its name.
        may_give_way = self.kind in RESERVED_NAMES and name not in RESERVED_NAMES[self.kind]
        if not may_give_way or len(built_in) in (0, len(claims)):
            return False
        for entry in map(claims.pop, built_in):
            if entry.name.lower() == name:  # then it is unlisted, and only its aliases find it
                self._entries.remove(entry)
        return True

    def _displaces_entropy_built_in(self, name: str, claims: Mapping[str, Entry]) -> bool:
        """Notice a user's own ``pym`` of mutual information, for which the built-in would serve."""
        of_entropy = self._claims[name].get(ENTROPY, {}).values()
        is_users = not any(entry.provider.built_in for entry in claims.values())
        return is_users and any(entry.provider.built_in for entry in of_entropy)

    def _only(self, name: str, claims: Mapping[str, Entry]) -> Entry:
        if len(claims) > 1:
            raise InputError(self._conflict(name.lower(), claims))
        return next(iter(claims.values()))

    def _conflict(self, name: str, claims: Collection[str]) -> str:
        plugins = " and ".join(sorted(claims))
        return (
            f"the {self.kind} name {name!r} is claimed by the plugins {plugins}: "
            "rename one, or switch one off with --disable-plugin NAME"
        )


def not_found(
    kind: str, name: str, entries: Sequence[AnyEntry], absent: Mapping[str, Collection[str]]
) -> InputError:
    claims = sorted(claim for entry in entries for claim in entry.claims)
    error = unknown(kind, name, {entry.name for entry in entries}, claims)
    reasons = [f" Plugins {why}: {', '.join(names)}." for why, names in absent.items() if names]
    return InputError(f"{error}{''.join(reasons)}")
