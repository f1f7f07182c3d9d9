"""One file for each kind of question, or for a few that differ only in a formula."""

import pkgutil
from importlib import import_module

from fewlabels.questions.question import Question

KINDS: dict[str, type[Question]] = {
    name: kind
    for module in pkgutil.iter_modules(__path__)
    for name, kind in import_module(f"{__name__}.{module.name}").KINDS.items()
}
