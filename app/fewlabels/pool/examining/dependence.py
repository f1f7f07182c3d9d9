"""Terms that depend on each other in the whole pool, so that no measurement can tell them apart."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.glm.families import FAMILIES
from fewlabels.pool.basis import growing_roots
from fewlabels.pool.building import build_pool
from fewlabels.pool.findings import Dependence
from fewlabels.pool.model import Model, Plain
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import Term
from fewlabels.stats.arrays import Floats
from fewlabels.stats.basis import orthonormal_basis
from fewlabels.tables import Column


def find_dependences(pool: Pool, source: Source) -> tuple[Dependence, ...]:
    """As in a fit, the last of a dependent set of terms is the one that goes."""
    basis, terms = orthonormal_basis(_terms_root(pool, source)), pool.encoding.terms
    groups: dict[tuple[str, bool], list[tuple[Term, list[str]]]] = defaultdict(list)
    for at, direction in zip(np.flatnonzero(~basis.kept), basis.null_space.T, strict=True):
        others = [_covariate_of(terms[index]) for index in np.flatnonzero(direction) if index != at]
        groups[_covariate_of(terms[at]), not others].append((terms[at], others))
    return tuple(
        Dependence(
            covariate,
            [term.name for term, _ in members],
            list(dict.fromkeys(n for _, others in members for n in others if n not in ("", covariate))),
            empty,
            has_cells=len(factors := members[0][0].factors) > 1 and any(f.level is not None for f in factors),
        )
        for (covariate, empty), members in groups.items()
    )


def redundant_columns(
    source: Source, columns: Sequence[Column], names: Sequence[str], *, max_terms: int, max_levels: int
) -> dict[str, list[str]]:
    """Those of `names` that add nothing to the others, each with the columns that it follows from."""

    def among(rows: Source, chosen: Sequence[str]) -> dict[str, list[str]]:
        model = Model(next(iter(FAMILIES)), tuple(Plain(name) for name in chosen))
        try:
            return _redundant(
                build_pool(rows, columns, model, max_terms=max_terms, max_levels=max_levels), rows
            )
        except PoolError:  # Making the study will say what is wrong with these columns.
            return {}

    # The first chunk gives candidates. Columns with gaps may leave too few whole rows to show any.
    first = source.head(source.chunks[0].rows)
    gappy = {column.name for column in columns if column.missing}
    candidates = among(first, names) or among(first, [name for name in names if name not in gappy])
    found: dict[str, list[str]] = {}
    for name, sources in candidates.items():
        if sources and name in (confirmed := among(source, [*sources, name])) and confirmed[name]:
            found[name] = confirmed[name]
    return found


def _redundant(pool: Pool, source: Source) -> dict[str, list[str]]:
    root = _terms_root(pool, source)
    owners = np.array([_covariate_of(term) for term in pool.encoding.terms])
    basis = orthonormal_basis(root)
    # With hardly more rows than terms, any column follows from the others.
    if basis.kept.all() or pool.size < 2 * basis.kept.sum():
        return {}
    found, left = {}, np.ones(len(owners), dtype=bool)
    for name in reversed(dict.fromkeys(owners[basis.null_space.any(axis=1) & (owners != "")].tolist())):
        others, own = np.flatnonzero(left & (owners != name)), np.flatnonzero(owners == name)
        last = orthonormal_basis(root[:, [*others, *own]])
        if not last.kept[len(others) :].any():
            needed = last.null_space[: len(others), -len(own) :].any(axis=1)
            found[name] = [one for one in dict.fromkeys(owners[others[needed]].tolist()) if one]
            left[own] = False
    return found


def _terms_root(pool: Pool, source: Source) -> Floats:
    """R with R′R = X′X, over the pool or over enough of it to show that no term depends on the others."""
    root = np.zeros((0, len(pool.terms) + 1))
    for number, root in enumerate(growing_roots(pool, source), start=1):
        if number.bit_count() == 1 and len(root) and orthonormal_basis(root[:, 1:]).kept.all():
            break
    return root[:, 1:]


def _covariate_of(term: Term) -> str:
    """Empty for the intercept."""
    return ":".join(replace(factor, level=None).name for factor in term.factors)
