"""The service words its messages for programs. A page has controls in place of their parameters.

Templates (`plain`) and scripts (`reworded`) apply the same rules, so the patterns must suit both languages.
"""

import re
from collections.abc import Iterator
from functools import cache

from fewlabels.inference.estimators import ESTIMATORS

# The label of the control that stands for each parameter or field.
CONTROLS = {
    # Reading a file.
    "id_column": "Column of ids",
    "value_column": "Column of values",
    "qualifier_column": "Column of < and >",
    "sheet": "Sheet",
    "decimal": "Decimal mark",
    "header": "First row",
    "header_rows": "Rows of column names",
    "skip_rows": "Lines above the table",
    "last_line": "Last line of the table",
    "skip_lines": "Lines to leave out",
    "keep_lines": "Lines that are data after all",
    "row_labels": "Rows start with an unnamed label",
    "percent": "65% is",
    "fill_merged": "A merged cell counts for",
    "leading_zeros": "12 shown as 00012 is",
    "date_order": "Dates",
    "delimiter": "Between cells",
    "encoding": "Text encoding",
    "missing": "Marks for no value",
    "types": "Column types",
    "response": "A single column of values holds",
    "censored": "In place of <0.05",
    # A study and its model.
    "budget": "Budget, in rows",
    "target_se": "Target standard error",
    "bias_reduction": "Firth's penalty",
    "reference_levels": "Levels to compare with",
    "detection_limit": "Detection limit",
    "exposure": "Counted over",
    "transform": "Scale",
    "cluster": "Rows come in groups",
    "cost": "Column of costs",
    "intercept": "Fit a constant term",
    "standardize": "Draws weigh each term by its spread",
    "plausible_range": "Plausible values",
    "shown_columns": "Columns to show",
    "second_share": "Rows to read twice",
    "tolerance": "Readings agree within",
    # A draw.
    "size": "How many rows",
    "spend": "Or how much to spend",
    "stratify_by": "Share the rows among the levels of",
}
# The text of a list's entry, where it is not the value itself.
CHOICES = {
    "decimal": {".": "Point", ",": "Comma"},
    "header": {"true": "Column names", "false": "Data"},
    "row_labels": {"true": "Yes", "false": "No"},
    "percent": {"fraction": "0.65", "points": "65"},
    "fill_merged": {"true": "Each of its rows", "false": "Its first row"},
    "leading_zeros": {"true": "00012", "false": "12"},
    "date_order": {"dmy": "Day first", "mdy": "Month first"},
}
# Advice that no exchange of single names would mend.
PHRASES = {
    "send mode=correction with a reason": "choose “Correct the old value” below and give a reason",
    "send mode=second": "choose “These are my second readings” below",
    "mode=replicate": "use “Add replicate” at the bench",
    "send force=true": "tick “Take this file all the same” below and read it again",
    "or a status with a note": "or leave it empty and write failed or unmeasurable under status",
    "Say which with decimal=. or decimal=, (the file's decimal mark).": "Say which under “Decimal mark”.",
    "Say which with date_order=dmy or date_order=mdy.": "Say which under “Dates”.",
    "delimiter, skip_rows": "“Between cells”, skip_rows",
    "variance=robust": "robust standard errors",
    "set bias_reduction to auto": "set “Firth's penalty” to “When needed” on the Model page",
    "then repeat the request with confirm=true": "then delete it",
    "raise the study's cost_budget": "raise the budget under “Budget and target…”",
    "cost_budget needs a study with a cost column. Use budget, in rows.": (
        "A budget of cost needs a “Column of costs”. Choose one, or use “Budget, in rows”."
    ),
    "Give one of a value, keep_all and unmeasurable": "Either fill in “What stands” or tick one box",
    "Give either size or spend": "Fill in either “How many rows” or “Or how much to spend”",
    "Give size, or use spend with": "Fill in “How many rows”, or spend with",
    "For method design or a focus, use kind optimal": "For a method or a focus, choose “Optimal”",
    "use kind pilot": "choose “Pilot”",
    "needs `classes`: its labels": "needs its classes",
    " For rows where it failed, send include_failed.": "",
    "min is above max": "The range ends below its start. Swap the two numbers",
    "Name each level of": "Give each level of",
    "once, in strata, and leave it out of the filter": "a size, and leave it out of “Only some rows”",
    "The strata add up to": "The levels' sizes add up to",
    "Name another id_column": "Choose another id_column",
    "Name one in `corrects`": "Choose Correct beside one of them at the bench",
    "Name one with `column`": "Choose one under “Column”",
}


def _rules() -> Iterator[tuple[str, str]]:
    for theirs, ours in PHRASES.items():
        yield re.sub(r"[.()]", r"\\\g<0>", theirs), ours
    estimators = "|".join(ESTIMATORS)
    yield rf"^estimator=({estimators})\b", "The $1 estimator"
    yield rf"\bestimator=({estimators})\b", "the $1 estimator"
    yield r"\b([Mm]ethod) (sample|design|poisson|osumc|assisted)\b", "$1 “$2”"
    for name, label in CONTROLS.items():
        for value, text in CHOICES.get(name, {}).items():
            yield rf"(^| ){name}={value.replace('.', '[.]')}", f"$1“{label}” to “{text}”"
        yield rf"([Ss]et|or) {name}=", f"$1 “{label}” to "
        yield rf"(^|[ (]){name}=", f"$1“{label}” set to "
        yield f"`{name}`", f"“{label}”"
        # A name without an underscore is an everyday word too.
        yield (rf"(^|[ (]){name}\b" if "_" in name else rf"([Ss]et ){name}\b"), f"$1“{label}”"
    yield r"Set (“[^”]+”) to change that", "$1, under “How to read the file”, changes that"


RULES = list(_rules())


def plain(message: str) -> str:
    for pattern, words in _compiled():
        message = pattern.sub(words, message)
    return message


@cache
def _compiled() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), re.sub(r"\$(\d)", r"\\g<\1>", words)) for pattern, words in RULES]
