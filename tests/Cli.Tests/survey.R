# The figures that AnalysisTests compares ours with, from R's survey package. Usage: Rscript survey.R DATA.csv
suppressMessages(library(survey))
invisible(Sys.setlocale("LC_COLLATE", "C"))
d <- read.csv(commandArgs(TRUE)[1])
design <- svrepdesign(data = d, weights = ~WTMEC2YR, repweights = "BSW[0-9]+", type = "other", scale = 1 / 40, rscales = 1, mse = TRUE)
say <- function(...) cat(sprintf("%.15g", c(...)), "\n")
model <- function(formula, family, term) {
  fit <- suppressWarnings(svyglm(formula, design, family = family, control = glm.control(epsilon = 1e-14, maxit = 100)))
  say(coef(fit), SE(fit), regTermTest(fit, term, df = 17 - length(coef(fit)))$p)
}
model(HI_CHOL ~ factor(race) * RIAGENDR + agecat, quasibinomial(), ~agecat)
model(HI_CHOL ~ factor(race) + agecat, quasibinomial("cloglog"), ~factor(race))
model(log(WTMEC2YR) ~ agecat:RIAGENDR + factor(race), gaussian(), ~factor(race))
model(race ~ agecat + offset(log(RIAGENDR)), quasipoisson(), ~agecat)
model(WTMEC2YR ~ 0 + agecat + RIAGENDR, Gamma(), ~agecat)
domain <- subset(svydesign(~SDMVPSU, strata = ~SDMVSTRA, weights = ~WTMEC2YR, nest = TRUE, data = d), SDMVSTRA > 77 & race != 3)
say(SE(svyglm(HI_CHOL ~ factor(race) + agecat + RIAGENDR, domain, family = quasibinomial(), control = glm.control(epsilon = 1e-14))), degf(domain))
table <- svytable(~race + agecat + RIAGENDR, design, Ntotal = nrow(d))
say(svychisq(~race + agecat, design)$statistic, svychisq(~race + agecat, design, statistic = "Wald")$statistic,
    loglin(table, list(1:2, 2:3, c(1, 3)), eps = 1e-10, iter = 200, print = FALSE)$lrt)
