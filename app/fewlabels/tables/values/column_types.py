"""From a column's survey to its type."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.cells import BOOLEAN_DIGITS, BOOLEAN_WORDS, is_missing_mark
from fewlabels.tables.columns import Column, ColumnType, name_key
from fewlabels.tables.errors import counted, listing, quote
from fewlabels.tables.values.censored import looks_censored
from fewlabels.tables.values.dates import choose_date_order
from fewlabels.tables.values.numbers import choose_decimal
from fewlabels.tables.values.scales import choose_scale
from fewlabels.tables.values.survey import Survey

FEW_LEVELS = 25
_LONG_TEXT = 40
_DATE_NAME = re.compile(r"(?i)date|datum|fecha|day|time")
_WELL_NAME = re.compile(r"(?i)well|position|plate")
_WELL = re.compile(r"[0-9]{1,2}[A-P](0?[1-9]|1[0-9]|2[0-4])")
_NUMBER_WITH_UNIT = re.compile(r"[<>≤≥~$€£]\s?[-+]?[\d.,]+|[-+]?[\d.,]+(\s?[%€°]|\s[^\W\d])\S{0,6}")


@dataclass(frozen=True)
class ColumnPlan:
    """How to convert one column of the file."""

    name: str
    type: ColumnType
    convention: str | None = None  # the decimal mark or the date order
    percent: str | None = None
    censored: bool = False  # numbers among which some readings are limits


def plan_columns(
    names: Sequence[str],
    surveys: dict[int, Survey],
    delimiter: str | None,
    reading: OpenFile,
    known: Mapping[int, Column],
) -> dict[int, ColumnPlan]:
    """`known` holds the dataset's columns, when rows are appended to it."""
    types = {at: survey.declared or _guess_type(names[at], survey, reading) for at, survey in surveys.items()}
    with_decimal = {
        mark: {at for at in surveys if types[at] == "number" and mark in surveys[at].decimal.votes}
        for mark in ".,"
    }
    orders = {order for at in surveys if types[at] == "date" for order in surveys[at].date_order.votes}
    plans = {}
    for at, survey in surveys.items():
        name, convention, percent = names[at], None, None
        if types[at] == "number":
            elsewhere = {mark for mark, columns in with_decimal.items() if len(columns) > (at in columns)}
            convention = choose_decimal(reading, name, survey.decimal, elsewhere, delimiter)
            percent = _choose_percent(name, survey, known.get(at), reading)
        elif types[at] == "date":
            convention = choose_date_order(reading, name, survey.date_order, orders)
            if survey.latest_short_year > str(date.today().year):
                reading.notice(
                    f"Column {quote(name)} gives years without their century, which were read as 1969 to "
                    f"2068: one is {survey.latest_short_year}. If that is wrong, write them with four digits."
                )
        elif types[at] == "category":
            reading.limits.check("max_levels", len(survey.levels), f"The number of levels in {quote(name)}")
            _notice_levels(name, survey, reading)
        if survey.marks and types[at] not in ("category", "text") and reading.options.missing is None:
            reading.notice(
                f"In column {quote(name)}, cells with {listing(sorted(survey.marks))} were read as missing. "
                "Set missing to change that."
            )
        censored = types[at] == "number" and survey.declared is None and survey.censored > 0
        plans[at] = ColumnPlan(name, types[at], convention, percent, censored)
    return plans


def _choose_percent(name: str, survey: Survey, known: Column | None, reading: OpenFile) -> str | None:
    scales = survey.scales
    if known is None:
        return choose_scale(reading, name, scales)
    if known.percent == "fraction" and scales.largest_plain > 1 and not scales.first:
        reading.notice(f"Column {quote(name)} has numbers above 1, though the dataset holds 65% as 0.65.")
    if known.percent is None and scales.written:
        # The rows that are there already count as plain numbers.
        scales = replace(scales, largest_plain=max(scales.largest_plain, 1))
    return choose_scale(reading, name, scales, known.percent)


def _guess_type(name: str, survey: Survey, reading: OpenFile) -> ColumnType:
    def notice(finding: str, kind: ColumnType, other: ColumnType) -> ColumnType:
        reading.notice(
            f"Column {quote(name)} {finding}, and was read as {kind}. "
            f"Set types={name}:{other} to change that."
        )
        return kind

    if not survey.values:
        return "category" if survey.marks else notice("is empty", "text", "number")
    if _WELL_NAME.search(name) and _may_be_wells(survey):
        return notice("holds the wells of plates", "category", "number")
    if survey.long_integer and 2 * survey.numbers > survey.values and not _has_fractions(survey):
        is_many = survey.too_many_levels or len(survey.levels) > reading.limits.max_levels
        finding = f"has whole numbers too long to keep as numbers ({quote(survey.long_integer)})"
        return notice(finding, "text" if is_many or _is_free_text(survey) else "category", "number")
    if survey.numbers == survey.values:
        if _may_be_wells(survey):
            return notice(f"may hold the wells of plates ({quote(min(survey.levels))})", "number", "category")
        if codes := sorted(level for level in survey.levels if re.fullmatch("0[0-9]+", level)):
            return notice(f"has leading zeros ({quote(codes[0])})", "number", "category")
        if _looks_like_day_counts(name, survey):
            reading.notice(
                f"Column {quote(name)} may hold a spreadsheet's day counts, and was read as number. "
                "Format it as dates before saving, to have dates."
            )
        return "number"
    if survey.dates == survey.values:
        return "date"
    if _is_boolean(survey):
        return "boolean"
    if _is_scaled(survey) or _is_censored(survey):
        return "number"
    if 2 * survey.numbers > survey.values and not _is_scale(survey) and not survey.is_stored_text:
        return "number"  # so that converting lists the typos
    if 2 * survey.dates > survey.values:
        others = counted(survey.values - survey.dates, "other cell")
        return notice(f"has {others} among dates", "text", "date")
    if survey.too_many_levels or len(survey.levels) > reading.limits.max_levels or _is_free_text(survey):
        finding = (
            "mixes numbers and words" if 10 * survey.numbers > survey.values else "seldom repeats a value"
        )
        if len(survey.levels) > reading.limits.max_levels:
            reading.notice(f"Column {quote(name)} has too many different values for a category, and is text.")
            return "text"
        return notice(finding, "text", "category")
    if survey.numbers:
        return notice("mixes numbers and words", "category", "number")
    if 2 * sum(bool(_NUMBER_WITH_UNIT.fullmatch(level)) for level in survey.levels) > len(survey.levels):
        reading.notice(
            f"Column {quote(name)} has units or signs in its cells ({quote(min(survey.levels))}), "
            "and was read as category. Remove them to have numbers."
        )
    elif survey.scales.durations == survey.values:
        return notice("holds times, which could be a number of hours", "category", "number")
    return "category"


def _has_fractions(survey: Survey) -> bool:
    return bool(survey.decimal.votes or survey.decimal.doubts)


def _may_be_wells(survey: Survey) -> bool:
    """Plate 2, row E, column 10 is written like 2e10."""
    cells = survey.levels - survey.marks.keys()
    return survey.numbers > 0 and bool(cells) and all(map(_WELL.fullmatch, cells))


def _is_scaled(survey: Survey) -> bool:
    scaled = survey.scales.written + survey.scales.timed
    return scaled > 0 and survey.numbers + scaled == survey.values


def _is_censored(survey: Survey) -> bool:
    """Measurements with limits among them, as opposed to bands such as `<18`, `18 to 65`, `>65`."""
    if not survey.censored or survey.other_words or survey.dates or _is_scale(survey):
        return False
    if survey.too_many_levels or len(survey.levels) > FEW_LEVELS:
        return True
    cells = survey.levels - survey.marks.keys()
    has_fractions = any(re.search(r"\d[.,]\d", cell) for cell in cells)
    limits = [cell for cell in cells if looks_censored(cell)]
    if any(re.search(r"\d\s+(to|and)\s", cell) for cell in limits):
        return False
    if survey.numbers:
        return has_fractions or any(cell[0] not in ">≥" for cell in limits)
    are_below = not any(cell[0] in ">≥" for cell in limits) and any(re.search(r"\d", cell) for cell in limits)
    return are_below and (has_fractions or len(limits) == 1)


def _looks_like_day_counts(name: str, survey: Survey) -> bool:
    """A spreadsheet shows unformatted dates as days since 1900: 46085 is in 2026."""
    years = "345" if _DATE_NAME.search(name) else "4"  # 1982 to 2064, or 2009 to 2036
    cells = survey.levels - survey.marks.keys()
    return bool(cells) and all(re.fullmatch(f"[{years}][0-9]{{4}}([.,][0-9]+)?", cell) for cell in cells)


def _is_boolean(survey: Survey) -> bool:
    """Single letters count only as a pair: T and N may be tumour and normal."""
    spellings = {level.lower() for level in survey.levels - survey.marks.keys()}
    rest = spellings - BOOLEAN_WORDS.keys() - BOOLEAN_DIGITS.keys()
    has_words = not spellings.isdisjoint(BOOLEAN_WORDS)
    return any(rest == pair or (has_words and rest <= pair) for pair in ({"y", "n"}, {"t", "f"}))


def _is_scale(survey: Survey) -> bool:
    """Levels such as 1, 2, 3, 4+: few, whole, and with words that are too common to be typos."""
    words = [level for level in survey.levels - survey.marks.keys() if not level.isdecimal()]
    is_common = survey.words >= max(3 * len(words), survey.values / 50)
    is_censored = any(word[0] in "<≤" or re.fullmatch(r"[-+]?\d*[.,]\d+", word) for word in words)
    return len(survey.levels) <= FEW_LEVELS and is_common and not is_censored


def _is_free_text(survey: Survey) -> bool:
    seldom_repeats = 2 * len(survey.levels) > survey.values + survey.marks.total()
    return seldom_repeats and (len(survey.levels) > FEW_LEVELS or max(map(len, survey.levels)) > _LONG_TEXT)


def _notice_levels(name: str, survey: Survey, reading: OpenFile) -> None:
    levels = sorted(survey.levels)
    marks = [level for level in levels if is_missing_mark(level) and not level.startswith("#")]
    if marks and reading.options.missing is None:
        reading.notice(
            f"In column {quote(name)}, {listing(marks)} was kept as a level. "
            f"Set missing={marks[0]} if it means no value."
        )
    alike: dict[str, list[str]] = {}
    for level in levels:
        alike.setdefault(name_key(level).rstrip("."), []).append(level)
    if twins := next((group for group in alike.values() if len(group) > 1), None):
        reading.notice(
            f"In column {quote(name)}, {listing(twins)} were kept as different levels. "
            "Spell them alike if they are one."
        )
