"""The second half of the methods: the model, its changes, and how it was fitted."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from fewlabels.pool.catalogue import CATALOGUE
from fewlabels.pool.model import Covariate, Model
from fewlabels.pool.terms import factors_of
from fewlabels.regression.estimators import ESTIMATORS
from fewlabels.regression.result import Estimate
from fewlabels.schemas.answers import Means
from fewlabels.schemas.studies import Study
from fewlabels.service.fits.answers.chronicle import Chronicle
from fewlabels.service.models.filters import shown_where
from fewlabels.web.shared.wording import (
    MOST_NAMED,
    cell,
    counted,
    figure,
    filter_words,
    joined,
    product_label,
    rows_were,
)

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


def model_sentences(chronicle: Chronicle, study: Study) -> Iterator[str]:
    pool = chronicle.pool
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
        f"on {_covariate_list(model.covariates)}" if model.covariates else "with a constant alone",
        "" if model.intercept else "without a constant",
        f"with the logarithm of {model.exposure} as an offset" if model.exposure else "",
    ]
    yield (
        f"The analysis is a {pool.entry.model} ({family.link} link) of {subject} "
        f"{', '.join(filter(None, parts))}."
    )
    for change in chronicle.model_changes:
        what = joined(_differences(change.before, change.after))
        yield f"After {rows_were(change.rows_measured)} measured, the model was changed: {what}."
    if chronicle.measured_between and not chronicle.model_changes:
        yield "The study's model was not changed after the first measurement."
    for rows, setting, value in chronicle.default_changes:
        yield f"After {rows_were(rows)} measured, the study's default {setting} became “{value}”."


def fit_sentences(chronicle: Chronicle, fit: Estimate) -> Iterator[str]:
    estimator, solution = ESTIMATORS[fit.estimator], fit.solution
    yield f"The model was fitted to {counted(fit.rows_measured, 'measured row')} {estimator.account}."
    if estimator.describes_pool:
        if any(batch.fates["in the fit"] and _is_partial(batch.fates) for batch in chronicle.batches):
            yield "A batch that was measured only in part counts as a smaller random batch."
        if any(warning.code == "skipped_rows" for warning in fit.warnings):
            yield "Chances were adjusted by a logistic model of which drawn rows had been measured."
        if chronicle.by_hand:
            yield "Rows from no batch count only as far as no random row stands for them."
    if fit.assistance and fit.assistance.used:
        yield f"The predictions used {joined(fit.assistance.helpers, most=MOST_NAMED) or 'the terms alone'}."
    elif fit.assistance:
        yield "No correction was made here, so the fit equals the weighted one."
    if chronicle.replicated:
        replicated = rows_were(chronicle.replicated)
        yield f"{replicated} left with several readings; each enters once, by their mean."
    if chronicle.censored:
        yield (
            f"{rows_were(chronicle.censored)} censored (known only by a limit); each entered the likelihood "
            "by the probability of its range, as in Tobit regression, and no value was substituted."
        )
    if fit.shape is not None:
        yield f"The shape θ was estimated as {figure(fit.shape)}."
    if fit.bias_reduced:
        cause = ", since the responses were separated" if solution.separated else ""
        yield f"Firth's penalty was applied{cause}."
    yield f"Standard errors are {_variance(fit)}. {fit.about}"
    reference = f"t with {counted(round(solution.df), 'degree')} of freedom" if solution.df else "the normal"
    if fit.cluster:
        reference = "t with Bell and McCaffrey's degrees of freedom"
    elif solution.influences:
        reference = "t with Satterthwaite's degrees of freedom"
    if solution.influences:
        reference += ", widened for skew and for rare rows that the sample may have missed"
    profiled = (
        ", but for those taken from the profile of the penalised likelihood" if solution.separated else ""
    )
    yield (
        f"The {100 * fit.level:g}% intervals and the p-values are Wald's, from {reference}{profiled}, "
        "and are not adjusted for multiple comparisons"
        f"{' or for the choice of model' if chronicle.model_changes else ''}."
    )
    if (p_value := fit.model_check.p_value) is not None:
        verdict = "found a difference" if fit.model_check.fired else "found no difference"
        shown = "< 0.001" if p_value < 0.001 else f"= {figure(p_value, 2)}"
        yield f"A test of the weighted against the unweighted fit {verdict} (p {shown})."


def mean_sentence(means: Means) -> str:
    if means.basis == "model":
        return "The pool's mean is the average of the model's predictions, and so rests on the model."
    helped = ", with any help from other columns," if ESTIMATORS[means.estimator].learns else ","
    how = f"The mean weights rows by their inverse chances{helped} and does not rest on the model."
    return f"{how} {means.about}"


def _covariate_list(covariates: Iterable[Covariate]) -> str:
    return joined((product_label(factors_of(one)) for one in covariates), most=MOST_NAMED)


def _is_partial(fates: Counter[str]) -> bool:
    return bool(fates["waiting"] or fates["abandoned"] or fates["failed"] or fates["not asked"])


def _variance(fit: Estimate) -> str:
    if fit.cluster:
        return f"cluster-robust (CR2), clustered by {fit.cluster}"
    if ESTIMATORS[fit.estimator].describes_pool:
        return f"design-based (a sandwich{' with a finite-population correction' * (fit.scope == 'pool')})"
    return "robust (HC3)" if fit.variance == "robust" else "model-based"


def _differences(before: Model, after: Model) -> Iterator[str]:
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
        f"{_covariate_list(own)} {'was' if len(own) == 1 else 'were'} {verb}"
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
        return joined(map(str, value), most=MOST_NAMED) or "none"
    return "none" if value is None else cell(value)
