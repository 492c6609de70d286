# What R's survey makes of the sample in Clustered.cs. Usage: Rscript estimates.R DATA
suppressMessages(library(survey))
options(survey.replicates.mse = TRUE)
d <- read.csv(commandArgs(TRUE)[1])
say <- function(name, ...) cat(name, sprintf("%.12g", c(...)), "\n")
linearised <- svydesign(~psu, strata = ~h, weights = ~w, data = d)

# By statistic, then domain, then level: the estimates, and then their standard errors.
describe <- function(name, design) {
  design <- subset(design, x > -1)
  by <- function(formula, ...) svyby(formula, ~g, design, ...)
  found <- list(by(~y, svymean), by(~gappy, svymean, na.rm = TRUE), by(~y, svytotal), by(~factor(high), svymean), by(~y, svyratio, denominator = ~z))
  say(name, unlist(lapply(found, function(one) t(matrix(coef(one), 3)))), unlist(lapply(found, function(one) t(as.matrix(SE(one))))))
}

known <- c(1300, 600, 430, 470, 2650)
for (variance in c("linearised", "replicates")) {
  design <- if (variance == "linearised") linearised else as.svrepdesign(linearised, "JKn", compress = FALSE)
  describe(paste0(variance, "-none"), design)
  calibrated <- function(...) calibrate(design, ~ sex + factor(age) + z, known, epsilon = 1e-12, compress = FALSE, ...)
  describe(paste0(variance, "-raking"), calibrated(calfun = "raking"))
  describe(paste0(variance, "-linear"), calibrated())
}

third <- subset(linearised, g == 2)
mean <- svymean(~y, third, deff = "replace")
say("mean", confint(mean, df = degf(third)), deff(mean), cv(mean), degf(third), nrow(third))
say("proportion", confint(svyciprop(~high, third, method = "beta")))
say("quantiles", t(svyquantile(~y, third, c(0.25, 0.5))$y))

pooled <- mitools::MIcombine(lapply(1:5, function(m) svyglm(as.formula(sprintf("pv%d ~ x + factor(g)", m)), linearised)))
say("pooled", coef(pooled), SE(pooled))
