suppressPackageStartupMessages(library(survey))

analyse <- function(sample, condition) {
  design <- svydesign(~`_cluster`, strata = ~`_stratum`, weights = ~`_weight`, data = sample)
  fit <- svyglm(y ~ x, design)
  slope <- coef(summary(fit))["x", ]
  list(p = c(svyglm = slope[["Pr(>|t|)"]]),
       estimate = c(x = slope[["Estimate"]]),
       se = c(x = slope[["Std. Error"]]))
}
