# Repeat the weighted fit (estimator=weighted) from a study's CSV export.
# In the formula, give each category the level that the study's reference_levels names.
#
# coef(fit) is the same, unless the fit is bias_reduced: survey has no Firth's penalty.
# SE(fit) lacks the correction for leverage, so it is usually a few percent smaller.
# corrected_errors(fit) is the same, if every term can be estimated and the fit does not warn lone_row.
# For negative_binomial it is only close, since it takes the shape as known.
#
# survey has no multinomial family and takes no censored values, and these errors ignore a study's cluster.
# The quasi families only stop R from objecting to fractional weights. offset is for a study with an exposure.

library(survey)

refit <- function(file, formula, family) {
  rows <- read.csv(file, fileEncoding = "UTF-8-BOM", na.strings = "")
  design <- svydesign(ids = ~1, weights = ~weight, data = subset(rows, status == "measured" & weight > 0))
  svyglm(formula, design, family = family, control = glm.control(epsilon = 1e-12, maxit = 100))
}

# SE(fit), with the corrections that Fewlabels makes.
corrected_errors <- function(fit) {
  x <- model.matrix(fit)
  w <- weights(fit, "working")
  h <- w * rowSums(x %*% solve(crossprod(x, w * x)) * x)
  observed <- if (fit$family$family == "Gamma") fit$y / fitted(fit) else 1
  inverse <- solve(crossprod(x, w * observed * x))
  scores <- x * w * residuals(fit, "working") / (1 - h)
  sqrt((1 - ncol(x) / nrow(x)) * colSums((scores %*% inverse)^2))
}

# svyglm takes the negative binomial's shape as known, so search for the likeliest.
refit_clumped <- function(file, formula) {
  at <- function(s) refit(file, formula, replace(quasipoisson(), "variance", c(function(mu) mu + mu^2 / exp(s))))
  likelihood <- function(s) with(at(s), sum(prior.weights * dnbinom(y, exp(s), mu = fitted.values, log = TRUE)))
  at(optimize(likelihood, c(-5, 15), maximum = TRUE, tol = 1e-8)$maximum)
}

model <- value ~ dose + relevel(factor(solvent), "DMF")
linear <- refit("linear.csv", model, gaussian())
logistic <- refit("logistic.csv", model, quasibinomial())
poisson <- refit("poisson.csv", update(model, ~ . + offset(log(hours))), quasipoisson())
gamma <- refit("gamma.csv", model, Gamma("log"))
negative_binomial <- refit_clumped("negative_binomial.csv", model)

coef(linear)
corrected_errors(linear)
