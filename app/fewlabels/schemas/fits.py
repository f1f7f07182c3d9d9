"""Fits, and what follows from them."""

from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, FiniteFloat, model_validator

from fewlabels.schemas.base import (
    MAX_COUNT,
    Answer,
    Count,
    Estimator,
    Family,
    Level,
    Method,
    Name,
    Positive,
    Request,
    RowId,
    Scope,
    SentCell,
    Variance,
    Wording,
    examples,
)
from fewlabels.schemas.limits import Limit
from fewlabels.schemas.models import Transform
from fewlabels.schemas.readings import Above, Below, Value, class_field, coefficient_name

Options = TypeVar("Options", bound="EstimatorOptions")


class WhichResponse(Request):
    response: Name | None = None
    """Default: the study's first."""


class EstimatorOptions(WhichResponse):
    estimator: Estimator | None = None
    """`weighted` aims at the whole pool's fit, whether the model is right or not. So does `assisted`, more
    precisely, by learning from the helpers. Default: the study's."""
    variance: Variance | None = None
    """`robust` does not trust the family's variance. Default: the study's."""
    scope: Scope | None = None
    """What intervals are about: what measuring the whole `pool` would give, or the `population` behind it.
    Default: `population` for coefficients and predictions, and `pool` for means."""

    def recast(self, shape: type[Options], **more: Any) -> Options:
        """The same response, estimator, variance and scope, for another request."""
        return shape(**self.model_dump(include=set(EstimatorOptions.model_fields)) | more)


class FitOptions(EstimatorOptions):
    level: Level = 0.95
    """Of the intervals."""
    batch: Name | None = None
    """Fit this batch's rows alone."""
    revision: Annotated[int, Field(ge=0, le=MAX_COUNT)] | None = None
    """The fit as it was at this revision. Default: the latest."""


class Figures(Answer):
    estimate: float | None
    std_error: float | None
    ci_low: float | None
    ci_high: float | None
    p_value: float | None
    ratio: float | None
    """The odds ratio (classes), rate ratio (counts), or ratio of responses (gamma, or a `transform`)."""
    ratio_low: float | None
    ratio_high: float | None


class Named(Answer):
    term: str
    class_: str | None = class_field()
    """Multinomial: the class whose odds against the first this is about."""

    @property
    def name(self) -> str:
        """As forecasts and contrasts know it: the term, or `class: term`."""
        return coefficient_name(self.term, self.class_)


class Coefficient(Figures, Named):
    """In the user's units. Null figures mean that the term cannot be estimated; a warning says why."""


class ModelCheck(Answer):
    """A test of whether the weighted and the unweighted estimator aim at the same coefficients."""

    p_value: float | None
    statistic: float | None
    df: int | None
    fired: bool
    """True when they do not, at the 5% level: the model is then wrong in a way that matters."""
    reason: str | None
    """Why the test cannot be run."""


class FitWarning(Answer):
    code: str
    message: str


class TermTest(Answer):
    """Wald's test that all of one covariate's terms are 0, by the fit's own covariance."""

    covariate: str
    """Such as `solvent`, `log(dose)` or `solvent:dose`."""
    df: int
    """How many of its terms can be estimated."""
    p_value: float | None


class Assistance(Answer):
    """What the helpers bought, by the summed variance of the standardised terms."""

    helpers: list[str]
    used: bool
    """If false, the fit equals the weighted one, and `message` says why."""
    message: str
    variance_ratio: float
    """To the weighted fit's."""
    equivalent_random_rows: int | None
    """How many rows chosen at random would be as precise."""
    equivalent_random_rows_without: int | None
    """The same for the weighted fit."""


class FromFit(Answer):
    estimator: Estimator
    variance: Variance
    """As used: always `robust` under `weighted` and `assisted`, and when it is clustered."""
    scope: Scope
    """As used: always `population` under `unweighted`."""
    about: str
    """Which rows the fit stands for, and what its intervals are about, in plain words."""
    level: float
    revision: int
    warnings: list[FitWarning]


class Fit(FromFit):
    """Coefficients and covariance at one revision of a study's measurements."""

    rows_measured: int
    dispersion: float
    bias_reduced: bool
    """Whether Firth's penalty was used."""
    response: str | None = None
    coefficients: list[Coefficient]
    covariance: list[list[float | None]]
    """In the order of the coefficients."""
    model_check: ModelCheck
    term_tests: list[TermTest]
    family: Family
    """With `transform`, as in the model of this revision."""
    transform: Transform | None
    cluster: str | None
    """The column by which the variance is clustered."""
    shape: float | None = None
    """Negative binomial: θ in the variance μ + μ²/θ. It is very large for counts that are Poisson's."""
    assistance: Assistance | None = None
    """Under `assisted`."""


class Residual(Answer):
    """One measured row against the fit."""

    row_id: str
    value: Value
    below: Below = None
    above: Above = None
    fitted: float
    """Multinomial: the chance of the class that was read."""
    residual: float
    """Standardised: mostly between -2 and 2 when the model is right."""


NewRow = Annotated[dict[Name, SentCell], Limit("max_columns")]


class NewPredictions(Request):
    """Rows of the pool, or new covariates."""

    model_config = examples({"rows": [{"dose": 2.5, "solvent": "MeOH"}]})

    row_ids: Annotated[list[RowId], Field(min_length=1), Limit("max_batch_size")] | None = None
    rows: Annotated[list[NewRow], Field(min_length=1), Limit("max_batch_size")] | None = None
    """Each gives every column that the model uses."""

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        if (self.row_ids is None) == (self.rows is None):
            raise ValueError("Give either row_ids or rows")
        return self


class ClassChance(Answer):
    class_: str | None = class_field()
    mean: float
    std_error: float
    ci_low: float
    ci_high: float


class Prediction(Answer):
    row_id: str | None = None
    mean: float | None
    """The expected value, probability or count. Under a `transform`, the geometric mean."""
    std_error: float | None
    ci_low: float | None
    """The interval of the mean."""
    ci_high: float | None
    prediction_low: float | None
    """The interval of one new reading; null in a logistic or multinomial study."""
    prediction_high: float | None
    reason: str | None
    """Why there are no figures."""
    class_: str | None = class_field()
    """Multinomial: the likeliest class, whose chance the figures above give."""
    classes: list[ClassChance] | None = Field(None, exclude_if=lambda classes: classes is None)
    """Multinomial: the chance of every class."""


class Predictions(FromFit):
    predictions: list[Prediction]


ALL_WEIGHTS = Limit("max_focus", in_all=True)
NewContrast = Annotated[dict[Wording, FiniteFloat], ALL_WEIGHTS] | Annotated[list[FiniteFloat], ALL_WEIGHTS]


class NewContrasts(Request):
    """The rows of a matrix L."""

    model_config = examples({"contrasts": [{"solvent[MeOH]": 1, "solvent[THF]": -1}]})

    contrasts: Annotated[list[NewContrast], Field(min_length=1, max_length=1000)]
    """Each is a weight per named term, or a list with one weight for every term."""


class Contrast(Figures):
    reason: str | None
    """Why there are no figures."""


class Contrasts(FromFit):
    contrasts: list[Contrast]


class ForecastOptions(EstimatorOptions):
    more: Annotated[list[Count], Field(max_length=50)] = []
    """Numbers of further rows; repeat the parameter for each. Default: ½, 1 and 2 times those measured."""
    method: Method | None = None
    """How they would be chosen. Default: as a draw would."""
    target_se: Positive | None = None
    """Default: the study's."""


class ForecastStep(Answer):
    """After the pending rows and `more` others."""

    more: int
    rows_measured: int
    std_errors: list[float | None]
    """One for each of the forecast's terms."""


class ForecastTarget(Answer):
    reached: bool
    """Skewed readings must also be many enough for their errors to be believed; `reason` then says so."""
    more_rows: int | None
    """Rows to draw beyond the pending ones; null when the pool cannot reach the target."""
    reason: str | None
    limiting_term: str | None
    """The last term to meet its target."""


class Forecast(Answer):
    """What more measurements would buy."""

    estimator: Estimator
    variance: Variance
    scope: Scope
    method: Method
    terms: list[str]
    rows_measured: int
    rows_pending: int
    rows_left: int
    std_errors: list[float | None]
    """Today's."""
    steps: list[ForecastStep]
    target: ForecastTarget | None
    equivalent_random_rows: int | None
    """How many rows chosen at random would give today's precision."""
