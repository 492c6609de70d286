# The values that PinnedValueTests holds, from R's survey package and Imhof's integral. Usage:
#   distbootstrap weights examples/nhanes.csv --weight WTMEC2YR --strata SDMVSTRA --cluster SDMVPSU --replicates 40 --to all.csv
#   Rscript pinned.R all.csv
suppressMessages(library(survey))
d <- subset(read.csv(commandArgs(TRUE)[1]), !is.na(HI_CHOL))
design <- svrepdesign(data = d, weights = ~WTMEC2YR, repweights = "BSW[0-9]+", type = "other", scale = 1 / 40, rscales = 1, mse = TRUE)
design$degf <- 16
say <- function(name, value) cat(name, sprintf("%.12g", value), "\n")

# P(sum(weights * chi-squared(dfs)) > 0).
imhof <- function(weights, dfs) {
  integrand <- Vectorize(function(u) sin(sum(dfs * atan(weights * u)) / 2) / (u * prod((1 + (weights * u)^2)^(dfs / 4))))
  0.5 + integrate(integrand, 0, Inf, rel.tol = 1e-11)$value / pi
}
scaled <- d$WTMEC2YR / mean(d$WTMEC2YR)
tight <- glm.control(epsilon = 1e-14, maxit = 100)
full <- glm(HI_CHOL ~ factor(race) + RIAGENDR, quasibinomial(), d, weights = scaled, control = tight)
rise <- deviance(update(full, . ~ RIAGENDR)) - deviance(full)
variance <- vcov(svyglm(formula(full), design, family = quasibinomial(), control = tight))
lambda <- eigen(solve(summary(full)$cov.unscaled[2:4, 2:4], variance[2:4, 2:4]))$values
m <- 16 + 1 - 5
say("rao-scott-lr", imhof(c(lambda, -rise / m), c(1, 1, 1, m)))

second <- svychisq(~race + HI_CHOL, design)
shape <- second$parameter[["ndf"]]
effects <- svychisq(~race + HI_CHOL, design, statistic = "Chisq")$statistic / second$statistic
say("rao-scott-2", pchisq(second$statistic * shape, shape, lower.tail = FALSE))
say("naive_level", pchisq(qchisq(0.95, 3) * shape / effects, shape, lower.tail = FALSE))
say("wald-adjusted", svychisq(~race + HI_CHOL, design, statistic = "adjWald")$p.value)

# The log odds ratios of the saturated model, by the delta method.
cells <- svymean(~interaction(race, HI_CHOL), design)
contrasts <- kronecker(t(c(-1, 1)), cbind(-1, diag(3)))
odds <- contrasts %*% log(coef(cells))
slopes <- contrasts %*% diag(1 / coef(cells))
say("wald-loglinear", pchisq(t(odds) %*% solve(slopes %*% vcov(cells) %*% t(slopes), odds), 3, lower.tail = FALSE))
