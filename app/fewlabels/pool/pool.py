"""A study's pool: which rows are eligible, and how they are encoded."""

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.pool.eligibility import OUTSIDE_FILTER, Blanks
from fewlabels.pool.encoding import Encoded, Encoding
from fewlabels.pool.findings.findings import Findings, Suspect
from fewlabels.pool.model import Covariate, Model, Plain
from fewlabels.pool.model_checks import check_model, check_references
from fewlabels.pool.terms import count_terms, expand_terms, fully_coded_column
from fewlabels.stats.arrays import Integers
from fewlabels.stats.families import family_of
from fewlabels.stats.family import Family
from fewlabels.stats.readings import Reading
from fewlabels.stats.scales import SCALES, Scale
from fewlabels.tables import ROW_ID, Column

__all__ = ["Encoded", "Pool", "build_pool", "default_covariates", "extend_pool"]

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Pool:
    encoding: Encoding
    dataset_rows: int
    # How many rows are left out for each reason. A row counts under its first reason only.
    faults: Mapping[str, int]
    # None until it is examined. They follow from the rest, so they are no part of its key.
    findings: Findings | None = field(default=None, compare=False)

    @property
    def model(self) -> Model:
        return self.encoding.model

    @cached_property
    def family(self) -> Family:
        return family_of(self.model)

    @property
    def scale(self) -> Scale:
        return SCALES[self.model.transform]

    @cached_property
    def terms(self) -> tuple[str, ...]:
        return tuple(term.name for term in self.encoding.terms)

    @cached_property
    def coefficients(self) -> tuple[str, ...]:
        """Their names: the terms, or with several classes each term of each class, as `class: term`."""
        return coefficient_names(self.terms, self.family.classes)

    def places(self, name: str) -> list[int]:
        """Among the coefficients: the one of that name, or all of that term."""
        if name in self.terms:
            return list(range(self.terms.index(name), len(self.coefficients), len(self.terms)))
        return [self.coefficients.index(name)] if name in self.coefficients else []

    @property
    def reference_levels(self) -> dict[str, str]:
        fully_coded = fully_coded_column(self.model, self.encoding.levels)
        return {name: levels[0] for name, levels in self.encoding.levels.items() if name != fully_coded}

    @property
    def used_columns(self) -> tuple[str, ...]:
        return self.model.used_columns

    @property
    def left_out(self) -> int:
        return sum(self.faults.values())

    @property
    def unusable(self) -> int:
        """Of the rows that the study is about."""
        return self.left_out - self.faults.get(OUTSIDE_FILTER, 0)

    @property
    def rows(self) -> int:
        return self.dataset_rows - self.left_out

    def suspects_in_use(self, excluded: Integers) -> list[Suspect]:
        """Those that are no blanks, as in a pool that an earlier release made."""
        suspects = (self.findings or Findings()).suspects_but(excluded)
        return [one for one in suspects if one.value not in self.encoding.blanks.get(one.column, ())]

    @property
    def notices(self) -> list[str]:
        left_out = [
            f"{count:,} {'row is' if count == 1 else 'rows are'} left out of the pool because {reason}."
            for reason, count in sorted(self.faults.items())
        ]
        constant = [
            f"'{name}' is '{levels[0]}' in every row of the pool, so its effect cannot be estimated."
            for name, levels in self.encoding.levels.items()
            if len(levels) == 1
        ]
        return left_out + constant + [one.notice for one in (self.findings or Findings()).dependences]

    @cached_property
    def key(self) -> str:
        """Starts the names of this pool's cache entries; give it to `Workspace.forget`."""
        text = json.dumps(replace(self, findings=None).to_json(), sort_keys=True)
        return "pool-" + hashlib.sha256(text.encode()).hexdigest()[:24]

    def encode(self, table: pa.Table) -> Encoded:
        return self.encoding.encode(table)

    def value_fault(self, reading: Reading, trials: float | None = None) -> str | None:
        """Why the model cannot fit a reading, or None if it can."""
        return self.family.reading_fault(reading, trials) or self.scale.fault(reading)

    def to_json(self) -> dict[str, Any]:
        counts = {"dataset_rows": self.dataset_rows, "faults": dict(self.faults)}
        findings = {"findings": self.findings.to_json()} if self.findings else {}
        return {"version": FORMAT_VERSION, **self.encoding.to_json(), **counts, **findings}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        if stored["version"] != FORMAT_VERSION:
            raise ValueError(f"This pool has format {stored['version']}; upgrade Fewlabels to open it.")
        findings = Findings.from_json(stored["findings"]) if "findings" in stored else None
        return cls(Encoding.from_json(stored), stored["dataset_rows"], stored["faults"], findings)


def coefficient_names(terms: Sequence[str], classes: Sequence[str] | None) -> tuple[str, ...]:
    return tuple(f"{label}: {term}" for label in classes[1:] for term in terms) if classes else tuple(terms)


def build_pool(
    source: Source,
    columns: Sequence[Column],
    model: Model,
    *,
    max_terms: int,
    max_levels: int,
    after: Pool | None = None,
    blanks: Blanks | None = None,
) -> Pool:
    """`after` is the pool that this one replaces. Its levels keep their order, and so their reference."""
    check_model(model, columns)
    worded = {column.name for column in columns if column.type in ("category", "text")}
    levels: dict[str, tuple[str, ...]] = {name: () for name in model.covariate_columns if name in worded}
    empty = Pool(Encoding(model, levels, (), blanks or {}), dataset_rows=0, faults={})
    pool = extend_pool(empty, source, max_terms=max_terms, max_levels=max_levels)
    if pool.rows == 0:
        causes = " ".join(pool.notices)
        raise PoolError(
            "invalid_request",
            f"No row is eligible. {causes} Change {'the filter or ' * bool(model.where)}the covariates.",
        )
    if not pool.terms:
        raise PoolError("invalid_request", "The model has no terms. Name a covariate, or keep the intercept.")
    check_references(model, pool.encoding.levels)
    levels = {name: _in_order(name, found, model, after) for name, found in pool.encoding.levels.items()}
    return replace(pool, encoding=replace(pool.encoding, levels=levels, terms=expand_terms(model, levels)))


def _in_order(name: str, found: Sequence[str], model: Model, after: Pool | None) -> tuple[str, ...]:
    reference, present = model.reference_levels.get(name), set(found)
    earlier: Sequence[str] = ()
    if after and after.model.reference_levels.get(name) == reference:
        earlier = after.encoding.levels.get(name, ())
    return tuple(level for level in dict.fromkeys([reference, *earlier, *found]) if level in present)


def extend_pool(pool: Pool, source: Source, *, max_terms: int, max_levels: int) -> Pool:
    """Take in the rows appended since `pool` was made. New levels follow the old, so no term changes."""
    model, faults = pool.model, Counter(pool.faults)
    seen = {name: set(levels) for name, levels in pool.encoding.levels.items()}
    survey = partial(_survey_chunk, pool.encoding, max_levels, pool.dataset_rows)
    for chunk_faults, chunk_levels in source.scan(survey, start=pool.dataset_rows):
        faults.update(chunk_faults)
        for name, found in chunk_levels.items():
            seen[name].update(found)
            if len(seen[name]) > max_levels:
                raise PoolError(
                    "limit_exceeded",
                    f"'{name}' has more than the limit of {max_levels:,} levels. "
                    "Group its values into fewer levels, leave it out, or raise FEWLABELS_MAX_LEVELS.",
                )
    levels = {name: (*old, *sorted(seen[name] - set(old))) for name, old in pool.encoding.levels.items()}
    if (count := count_terms(model, levels) * pool.family.predictors) > max_terms:
        raise PoolError(
            "limit_exceeded",
            f"The model would have {count:,} terms; the limit is {max_terms:,}. Use fewer covariates, "
            "or fewer levels, or raise FEWLABELS_MAX_TERMS.",
        )
    terms = expand_terms(model, levels, pool.encoding.terms)
    return Pool(replace(pool.encoding, levels=levels, terms=terms), source.rows, dict(faults))


def default_covariates(
    source: Source, columns: Sequence[Column], leave_out: Collection[str]
) -> tuple[tuple[Covariate, ...], list[str]]:
    """Every usable column, and a notice for each of the others."""
    taken = {ROW_ID, *leave_out}
    offered = [one for one in columns if one.name not in taken and (one.source or one.name) not in taken]
    values: dict[str, set[Any]] = {c.name: set() for c in offered if c.type not in ("date", "text")}
    for extremes in source.scan(partial(_extremes_of_chunk, tuple(values))):
        for name, found in extremes.items():
            values[name] |= found
        if all(len(found) > 1 for found in values.values()):
            break
    covariates, notices = [], []
    for column in offered:
        if column.name not in values and column.missing < source.rows:
            reason = "holds dates" if column.type == "date" else "holds free text"
            reason = "holds readings such as <0.05" if column.censored else reason
        elif not values.get(column.name):
            reason = "is empty"
        elif len(values[column.name]) == 1:
            reason = "is constant"
        else:
            covariates.append(Plain(column.name))
            continue
        notices.append(f"Column '{column.name}' is not used as a covariate because it {reason}.")
    return tuple(covariates), notices


def _survey_chunk(
    encoding: Encoding, max_levels: int, start: int, chunk: OpenChunk
) -> tuple[dict[str, int], dict[str, list[str]]]:
    model = encoding.model
    has_terms = model.amount_columns or model.where or encoding.blanks
    is_plain = all(isinstance(one, Plain) for one in model.covariates) and not has_terms
    # Packed numbers cannot overflow, so with none missing they need not be unpacked.
    if is_plain and all(map(chunk.contents.whole_numbers, model.used_columns)):
        return {}, {}
    table = chunk.select(model.used_columns, slice(max(0, start - chunk.start), None))
    eligible, faults = encoding.faults(table)
    levels = {
        name: table[name].filter(eligible).unique()[: max_levels + 1].to_pylist() for name in encoding.levels
    }
    return {reason: int(rows.sum()) for reason, rows in faults}, levels


def _extremes_of_chunk(names: tuple[str, ...], chunk: OpenChunk) -> dict[str, set[Any]]:
    return {name: set(pc.min_max(chunk.column(name)).as_py().values()) - {None} for name in names}
