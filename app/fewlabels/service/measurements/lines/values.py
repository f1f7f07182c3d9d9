"""From what was written for a row to a reading that its measure allows."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from fewlabels.measures.readings import Censored, Reading
from fewlabels.pool.pool import Pool
from fewlabels.service.measurements.lines.submissions import Line
from fewlabels.tables import TableError, parse_boolean, parse_censored, parse_number, spreadsheet_form

# Squares and sums of anything larger overflow in a fit.
LARGEST_VALUE = 1e100


def read_value(
    line: Line, pool: Pool, labels: Mapping[str, str] | None, covariates: Mapping[str, Any]
) -> Reading:
    """Raises ValueError with the reason. `covariates` are the row's, which may hold its number of trials."""
    measure = pool.measure
    if measure.kind == "yes_no":
        return _read_outcome(line, labels)
    reading = _read_label(line, measure.classes) if measure.classes else _read_number(line)
    if fault := measure.fault(reading, covariates.get(pool.model.trials or "")):
        raise ValueError(f"{fault[0].upper()}{fault[1:]}.")
    if not (isinstance(reading, Censored) and reading.lacks_limit):
        return reading
    if pool.model.detection_limit is None:
        raise ValueError(
            f"{line.typed!r} does not say under what limit it is. Write the limit, as in <0.05, or give the "
            "study a detection limit."
        )
    return Censored(below=pool.model.detection_limit)


def without_unit(line: Line, unit: str | None) -> Line:
    """Only the study's own, to the letter: mg and Mg are different things."""
    if not (unit and isinstance(line.value, str) and not unit[0].isdigit()):
        return line
    return line._replace(value=line.value.strip().removesuffix(unit).strip() or line.value)


def word(text: str | None) -> str:
    return (text or "").strip().casefold()


def _read_number(line: Line) -> float | Censored:
    value = line.value
    if isinstance(value, str):
        try:
            value = parse_censored(value) or parse_number(value)
        except TableError:
            raise ValueError(
                f"{line.typed!r} is ambiguous. Write it without a thousands mark, with a point."
            ) from None
    if value is None or isinstance(value, bool):
        raise ValueError(
            f"{line.typed!r} is not a number. Mend it, or mark the row failed or unmeasurable (its status)."
        )
    for number in (value.below, value.above) if isinstance(value, Censored) else (value,):
        if number is not None and not (math.isfinite(number) and abs(number) <= LARGEST_VALUE):
            raise ValueError(f"{line.typed} is not a finite number within ±{LARGEST_VALUE:g}.")
    return value


def _read_label(line: Line, labels: Sequence[str]) -> str:
    """As the study spells it. A spreadsheet or pandas may have made 2.0 of the label 2."""
    if alike := [label for label in labels if word(label) == word(line.typed)]:
        return alike[0]
    number = spreadsheet_form(repr(line.value) if isinstance(line.value, float) else line.typed)
    alike = [label for label in labels if spreadsheet_form(label) == number and not number[:1].isalpha()]
    return alike[0] if len(alike) == 1 else line.typed


def _read_outcome(line: Line, labels: Mapping[str, str] | None) -> float:
    words = [word(labels["negative"]), word(labels["positive"])] if labels else []
    if (label := _read_label(line, words)) in words:
        return float(words.index(label))
    named = [repr(label) for label in (labels or {}).values()]
    # With labels such as 1 and 2, a stray 0 or "yes" could mean either class.
    if any(_as_outcome(one) not in (None, code) for code, one in enumerate(words)):
        raise ValueError(f"{line.typed!r} is not {' or '.join(named)}.")
    if (value := _as_outcome(line.value)) is None:
        raise ValueError(
            f"{line.typed!r} is not one of {', '.join([*named, '0, 1, true, false, yes or no'])}."
        )
    return value


def _as_outcome(value: float | bool | str | Censored | None) -> float | None:
    if isinstance(value, str):
        value = {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0}.get(value.strip(), parse_boolean(value))
    return float(value == 1) if value in (0, 1) else None
