"""Column names after R's `read.csv`, which turns `Sample ID` into `Sample.ID`."""

import re
from collections.abc import Iterable, Sequence

from fewlabels.tables.columns import name_key

# What is left of a byte-order mark, by R's version and locale.
_MARK = re.compile(r"^(X\.U\.FEFF\.|ï\.\.|ï»¿|X\.\.\.|X\.)")


def names_before_r(names: Sequence[str], known: Iterable[str]) -> list[str]:
    """With each of the `known` names in place of what R makes of it, unless the file has it as it is."""
    known, keys = list(known), set(map(name_key, names))
    lost = [name for name in known if name_key(name) not in keys]
    by_form = {name_key(form): name for name in lost for form in _forms(name)}
    taken = set(map(name_key, known))
    return [
        name
        if name_key(name) in taken
        else by_form.get(name_key(name)) or by_form.get(name_key(_MARK.sub("", name)), name)
        for name in names
    ]


def _forms(name: str) -> list[str]:
    dotted = re.sub(r"[^\w.]", ".", name)
    return [dotted] if re.match(r"[^\W\d_]|\.(?!\d)", name) else [f"X{dotted}", dotted]
