# What R makes of some models. Usage: Rscript models.R DATA KIND FORMULA [KIND FORMULA ...]
# Each formula ends in "+ x", which is the term tested. For each model there are five lines: the coefficients, their linearised
# standard errors, the likelihood ratio and score statistic of x = 0, and each of those in the replicates r1, r2, ... for x at its estimate.
suppressMessages(library(survey))
args <- commandArgs(TRUE)
d <- read.csv(args[1])
scale <- nrow(d) / sum(d$w)
design <- svydesign(~psu, strata = ~h, weights = ~w, data = d)
say <- function(x) cat(sprintf("%.12g", x), "\n")

gradient <- function(f, at, h = 1e-4) sapply(seq_along(at), function(j) (f(replace(at, j, at[j] + h)) - f(replace(at, j, at[j] - h))) / (2 * h))
hessian <- function(f, at) gradient(function(b) gradient(f, b), at)
score.statistic <- function(f, at) drop(gradient(f, at) %*% solve(-hessian(f, at), gradient(f, at)))

multinomial.rows <- function(formula, data) {
  x <- model.matrix(formula, data)
  y <- cbind(seq_len(nrow(data)), as.integer(model.frame(formula, data)[[1]]))
  function(b) { eta <- cbind(0, x %*% matrix(b, ncol(x))); eta[y] - log(rowSums(exp(eta))) }
}

# Each gives the likelihood ratio and the score statistic of x = value, under the weights k.
tests <- list(
  ordinal = function(formula, data, value) {
    fit <- function(f) suppressWarnings(MASS::polr(f, data, weights = k, control = list(reltol = 1e-15, maxit = 1000)))
    null <- fit(update(formula, bquote(. ~ . - x + offset(.(value) * x))))
    frame <- model.frame(formula, data)
    x <- model.matrix(formula, frame)[, -1]
    y <- as.integer(frame[[1]])
    loglik <- function(b) {
      eta <- drop(x %*% b[1:ncol(x)]) + if (is.null(model.offset(frame))) 0 else model.offset(frame)
      cuts <- c(-Inf, b[-(1:ncol(x))], Inf)
      sum(data$k * log(plogis(cuts[y + 1] - eta) - plogis(cuts[y] - eta)))
    }
    c(deviance(null) - deviance(fit(formula)), score.statistic(loglik, c(coef(null), value, null$zeta)))
  },
  multinomial = function(formula, data, value) {
    data$fixed <- outer(data$x, c(0, rep_len(value, nlevels(model.frame(formula, data)[[1]]) - 1)))
    fit <- function(f) nnet::multinom(f, data, weights = k, reltol = 1e-15, maxit = 1000, trace = FALSE)
    null <- fit(update(formula, . ~ . - x + offset(fixed)))
    rows <- multinomial.rows(formula, data)
    c(deviance(null) - deviance(fit(formula)), score.statistic(function(b) sum(data$k * rows(b)), c(t(cbind(coef(null), value)))))
  },
  cox = function(formula, data, value, ties) {
    fit <- function(f, ...) coxph(f, data, weights = k, ties = ties, robust = FALSE, eps = 1e-11, ...)
    null <- fit(update(formula, bquote(. ~ . - x + offset(.(value) * x))))
    c(2 * (fit(formula)$loglik[2] - null$loglik[2]), fit(formula, init = c(coef(null), value), iter.max = 0)$score)
  })

for (case in seq(2, length(args), 2)) {
  kind <- args[case]
  formula <- as.formula(args[case + 1])
  if (kind == "ordinal") {
    fit <- svyolr(formula, design, control = list(reltol = 1e-15, maxit = 1000, ndeps = rep(1e-5, 100)[seq_len(
      ncol(model.matrix(formula, d)) + length(unique(d$y)) - 2)]))
    b <- c(fit$coefficients, fit$zeta)
  } else if (kind == "multinomial") {
    d$k <- d$w * scale
    fit <- nnet::multinom(formula, d, weights = k, reltol = 1e-15, maxit = 1000, trace = FALSE, Hess = TRUE)
    b <- c(t(coef(fit)))
    names(b) <- rownames(vcov(fit))
    fit <- svytotal(gradient(multinomial.rows(formula, d), b) %*% vcov(fit) * scale, design)
  } else {
    fit <- eval(bquote(svycoxph(.(formula), design, method = .(kind))))
    b <- coef(fit)
  }
  say(b)
  say(sqrt(diag(vcov(fit))))
  test <- function(weights, value) {
    data <- transform(d, k = weights * scale)[weights > 0, ]
    if (kind %in% names(tests)) tests[[kind]](formula, data, value) else tests$cox(formula, data, value, kind)
  }
  say(test(d$w, 0))
  replicates <- sapply(d[grep("^r[0-9]", names(d))], test, unname(b[grep("(^|:)x$", names(b))]))
  say(replicates[1, ])
  say(replicates[2, ])
}
