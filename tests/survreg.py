"""R's fit of censored normal readings."""

import subprocess

import numpy as np
import pandas as pd

from tests.r import require_r

SCRIPT = """
library(survival)
d <- read.csv(file("stdin")); x <- as.matrix(d[-(1:3)]); own <- seq_len(ncol(x))
fit <- survreg(Surv(low, high, type = "interval2") ~ x - 1, d, weights = weight, dist = "gaussian",
               control = survreg.control(rel.tolerance = 1e-13, maxiter = 100))
# Scores by finite differences, so that they owe nothing to any formula of ours.
z <- cbind(ifelse(is.na(d$low), -Inf, d$low), ifelse(is.na(d$high), Inf, d$high))
rows <- function(eta, s) ifelse(z[, 1] == z[, 2], dnorm(z[, 1], eta, exp(s), log = TRUE),
                                log(pnorm(z[, 2], eta, exp(s)) - pnorm(z[, 1], eta, exp(s))))
eta <- fit$linear.predictors; s <- log(fit$scale); h <- 1e-5
scores <- cbind(x * (rows(eta + h, s) - rows(eta - h, s)), rows(eta, s + h) - rows(eta, s - h)) / (2 * h)
robust <- crossprod(d$weight * scores %*% fit$var)
for (line in list(coef(fit), fit$scale, sqrt(diag(fit$var))[own], sqrt(diag(robust))[own]))
  cat(format(line, digits = 15), "\\n")
"""


def survreg(x, y, weights=None):
    """y holds the two ends of each reading. The robust errors are HC0."""
    require_r()
    weights = np.ones(len(x)) if weights is None else weights
    table = pd.DataFrame(np.column_stack([np.where(np.isinf(y), np.nan, y), weights, x]))
    table.columns = ["low", "high", "weight", *table.columns[3:]]
    done = subprocess.run(
        ["Rscript", "-e", SCRIPT],
        input=table.to_csv(index=False),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    lines = [np.array(line.split(), dtype=float) for line in done.stdout.splitlines()]
    return dict(zip(("coefficients", "scale", "errors", "robust_errors"), lines, strict=True))
