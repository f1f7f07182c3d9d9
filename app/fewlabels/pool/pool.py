"""What one response of a study rests on: its frame, its measure, and its GLM as encoded on that frame."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import pyarrow as pa

from fewlabels.frame.faults import Check
from fewlabels.frame.frame import Frame, RowSet
from fewlabels.glm.families import family_of
from fewlabels.glm.family import Family
from fewlabels.measures.measure import Measure
from fewlabels.measures.readings import Reading
from fewlabels.measures.scales import SCALES, Scale
from fewlabels.pool.catalogue import Entry, entry_of
from fewlabels.pool.encoding import Encoded, Encoding
from fewlabels.pool.findings import Findings, Suspect
from fewlabels.pool.model import Model
from fewlabels.pool.model_checks import named_columns
from fewlabels.pool.terms import fully_coded_column
from fewlabels.stats.arrays import Flags, Integers

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Pool(RowSet):
    """As a set of rows, it is those of the frame that the model can use."""

    frame: Frame
    encoding: Encoding
    # How many rows of the frame the model cannot use, for each reason.
    faults: Mapping[str, int]
    # They follow from the rest, so they are no part of its key.
    findings: Findings = field(default=Findings(), compare=False)

    @property
    def model(self) -> Model:
        return self.encoding.model

    @property
    def fields(self) -> dict[str, Any]:
        """All that a study's owner sets, as JSON."""
        return self.model.to_json() | self.frame.settings

    @cached_property
    def entry(self) -> Entry:
        return entry_of(self.model)

    @property
    def measure(self) -> Measure:
        return self.entry.measure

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

    @cached_property
    def used_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.model.used_columns, *self.frame.used_columns]))

    @property
    def named_columns(self) -> tuple[str, ...]:
        return named_columns(self.model, self.frame)

    @property
    def dataset_rows(self) -> int:
        return self.frame.dataset_rows

    @property
    def size(self) -> int:
        return self.frame.size - sum(self.faults.values())

    @property
    def left_out(self) -> int:
        return self.dataset_rows - self.size

    def suspects_in_use(self, excluded: Integers) -> list[Suspect]:
        """Those that are no blanks, as in a pool that an earlier release made."""
        suspects = self.findings.suspects_but(excluded)
        return [one for one in suspects if one.value not in self.encoding.blanks.get(one.column, ())]

    @property
    def notices(self) -> list[str]:
        left_out = [
            f"{count:,} {'row is' if count == 1 else 'rows are'} left out of the {whole} because {reason}."
            for whole, faults in (("pool", self.frame.faults), ("model", self.faults))
            for reason, count in sorted(faults.items())
        ]
        constant = [
            f"'{name}' is '{levels[0]}' in every row of the pool, so its effect cannot be estimated."
            for name, levels in self.encoding.levels.items()
            if len(levels) == 1
        ]
        return left_out + constant + [one.notice for one in self.findings.dependences]

    @cached_property
    def key(self) -> str:
        """Starts the names of this pool's cache entries; give it to `Workspace.forget`."""
        text = json.dumps(replace(self, findings=Findings()).to_json(), sort_keys=True)
        return "pool-" + hashlib.sha256(text.encode()).hexdigest()[:24]

    def encode(self, table: pa.Table) -> Encoded:
        return self.encoding.encode(table, self.frame.faults_in(table)[0] if self.frame.left_out else None)

    def faults_in(self, table: pa.Table) -> tuple[Flags, list[Check]]:
        in_frame, outside = self.frame.faults_in(table)
        eligible, unmodelled = self.encoding.faults(table, in_frame)
        return eligible, outside + unmodelled

    def value_fault(self, reading: Reading, trials: float | None = None) -> str | None:
        """Why the model cannot fit a reading, or None if it can."""
        return self.measure.fault(reading, trials) or self.scale.fault(reading)

    def to_json(self) -> dict[str, Any]:
        return {
            "version": FORMAT_VERSION,
            **self.encoding.to_json(),
            "model": self.fields,
            "dataset_rows": self.dataset_rows,
            "frame_faults": dict(self.frame.faults),
            "faults": dict(self.faults),
            "findings": self.findings.to_json(),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        if stored["version"] != FORMAT_VERSION:
            raise ValueError(f"This pool has format {stored['version']}; upgrade Fewlabels to open it.")
        encoding, counts = Encoding.from_json(stored), stored.get("frame_faults", {})
        frame = Frame.of(
            stored["model"], blanks=encoding.blanks, dataset_rows=stored["dataset_rows"], faults=counts
        )
        findings = Findings.from_json(stored["findings"]) if "findings" in stored else Findings()
        return cls(frame, encoding, stored["faults"], findings)


def coefficient_names(terms: Sequence[str], classes: Sequence[str] | None) -> tuple[str, ...]:
    return tuple(f"{label}: {term}" for label in classes[1:] for term in terms) if classes else tuple(terms)
