"""The parts of the report's sentences that describe a batch, a model or a change."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fewlabels.figures import figure
from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.pool.model import Covariate, Model
from fewlabels.pool.pool import Pool
from fewlabels.pool.terms import factors_of
from fewlabels.sampling.methods import METHODS
from fewlabels.schemas.batches import REQUEUE
from fewlabels.schemas.questions import Question
from fewlabels.schemas.studies import NextStep, Study
from fewlabels.service.models.filters import shown_where
from fewlabels.web.shared.wording import cell, filter_words, joined, product_label, some_of

# A model's fields, where a sentence would not use their own names.
SETTINGS = {
    "where": "filter",
    "transform": "scale",
    "bias_reduction": "use of Firth's penalty",
    "standardize": "standardising of terms for draws",
    "cost": "column of costs",
    "cluster": "column of clusters",
    "trials": "column of trials",
}
OUTCOME_MODELS = {
    "linear": "linear model",
    "logistic": "logistic model",
    "poisson": "Poisson model",
    "cox": "Cox model (Efron's ties)",
}


def how_chosen(request: Mapping[str, Any], responses: list[str]) -> str:
    """Follows `Batch 2 was`. `responses` are all of the study's."""
    if request["kind"] == REQUEUE:
        return "a request to measure this response on rows that had been chosen before"
    how = _pilot(request) if request["kind"] == "pilot" else _optimal(request, responses)
    if request.get("where"):
        how += f", only among rows with {filter_words(request['where'])}"
    return how + (f", within a cost of {cell(request['spend'])}" if request.get("spend") else "")


def targets(target_se: float | dict[str, float]) -> str:
    if isinstance(target_se, dict):
        return some_of(f"{figure(error)} for {term}" for term, error in target_se.items())
    return f"{figure(target_se)} for every term but the constant"


def question_words(question: Question) -> str:
    """What its title leaves out, as sentences."""
    parts = [
        question.where and f"It is of the rows with {filter_words(question.where)}.",
        question.threshold is not None and f"A score of {cell(question.threshold)} or more counts as yes.",
    ]
    if question.model:
        reading = f"the logarithm of {question.response}" if question.log else question.response
        model = OUTCOME_MODELS[question.model]
        followed = f", followed for {question.time}," if question.time else ""
        adjusted = f"adjusted for {some_of(question.adjust)}" if question.adjust else "adjusted for nothing"
        parts.append(f"It is from a {model} of {question.outcome}{followed} on {reading}, {adjusted}.")
    return " ".join(part for part in parts if part)


def stop_words(step: NextStep, *, has_target: bool) -> str:
    short = ", before the target was reached" if has_target and not step.response else ""
    causes = {
        "target": "the target was reached",
        "budget": f"its budget was spent{short}",
        "pool": f"every row had been tried{short}",
    }
    if step.reason:
        return f"The study stopped because {causes[step.reason]}."
    return "The study had not finished when this report was made."


def model_words(pool: Pool, study: Study) -> str:
    """Follows `a linear model of`."""
    model, family, subject = pool.model, pool.family, study.response
    if model.transform:
        subject = f"the {'natural' if pool.scale.log_base == 1 else 'base-10'} logarithm of {subject}"
    elif model.trials:
        subject += f" out of {model.trials}"
    elif family.classes:
        subject += f" ({joined(family.classes[1:])}, each against {family.classes[0]})"
    elif study.labels:
        subject += f" ({study.labels.positive} against {study.labels.negative})"
    parts = [
        f"on {covariate_list(model.covariates)}" if model.covariates else "with a constant alone",
        "" if model.intercept else "without a constant",
        f"with the logarithm of {model.exposure} as an offset" if model.exposure else "",
    ]
    return f"{subject} {', '.join(filter(None, parts))}"


def covariate_list(covariates: Iterable[Covariate]) -> str:
    return some_of(product_label(factors_of(one)) for one in covariates)


def differences(before: Model, after: Model) -> Iterator[str]:
    old, new = before.to_json(), after.to_json()
    for name in (name for name in new if new[name] != old[name]):
        if name == "family":
            yield f"a {CATALOGUE[new[name]].model} replaced a {CATALOGUE[old[name]].model}"
        elif name == "covariates":
            yield from _covariate_changes(before, after)
        else:
            setting = SETTINGS.get(name, name.replace("_", " "))
            yield f"the {setting} went from {_shown(name, old[name])} to {_shown(name, new[name])}"


def _covariate_changes(before: Model, after: Model) -> list[str]:
    changes = [
        f"{covariate_list(own)} {'was' if len(own) == 1 else 'were'} {verb}"
        for verb, one, other in (("added", after, before), ("dropped", before, after))
        if (own := [covariate for covariate in one.covariates if covariate not in other.covariates])
    ]
    return changes or ["the covariates were reordered"]


def _shown(name: str, value: Any) -> str:
    if name == "where" and (where := shown_where(value)):
        return filter_words(where)
    if isinstance(value, dict):
        return joined(f"{level} for {column}" for column, level in value.items()) or "the default"
    if isinstance(value, list | tuple):
        return some_of(map(str, value)) or "none"
    return "none" if value is None else cell(value)


def _pilot(request: Mapping[str, Any]) -> str:
    if not (column := request.get("stratify_by")):
        return "drawn uniformly at random"
    if not (strata := request.get("strata")):
        return f"drawn at random in equal shares for each level of {column}"
    sizes = (f"{size:,} with {level or 'no value'}" for level, size in strata.items() if size)
    return f"drawn at random within levels of {column} ({some_of(sizes)})"


def _optimal(request: Mapping[str, Any], responses: list[str]) -> str:
    if names := request.get("questions"):
        how = (
            "drawn at random without replacement"
            if METHODS[request["method"]].exact_size
            else "drawn by a separate toss for each row"
        )
        return (
            f"{how}, aimed at the question{'s' * (len(names) > 1)} {some_of(f'“{name}”' for name in names)}"
        )
    focus = request.get("focus")
    aim = f"{request['criterion']}-optimality"
    if focus:
        names = some_of(focus) if isinstance(focus[0], str) else "chosen contrasts"
        aim = f"the precision of {names}"
    if len(responses) > 1:
        aim += f" for {joined(request.get('responses') or responses[:1])}"
    return f"{METHODS[request['method']].account} (method “{request['method']}”, aiming at {aim})"
