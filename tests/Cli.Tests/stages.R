# Writes a file of R's survey package to OUT.csv, and prints the standard errors and degrees of freedom that DesignTests compares.
# Usage: Rscript stages.R OUT.csv
suppressMessages(library(survey))
data(api)
d <- apiclus2[c("dnum", "snum", "fpc1", "fpc2", "pw", "api00", "ell", "meals")]
d$p <- 0.05 + 0.9 * (d$dnum %% 10) / 10
d$h <- ifelse(d$dnum == 200, 3, d$dnum %% 2)
write.csv(d, commandArgs(TRUE)[1], row.names = FALSE)
say <- function(design) {
  fit <- svyglm(api00 ~ ell + meals, design)
  cat(sprintf("%.15g", c(coef(fit), SE(fit), degf(design))), "\n")
}
say(svydesign(~dnum + snum, fpc = ~fpc1 + fpc2, data = d))
say(subset(svydesign(~dnum + snum, fpc = ~fpc1 + fpc2, data = d), meals > 10))
say(svydesign(~dnum, fpc = ~p, weights = ~pw, pps = "brewer", data = d))
options(survey.lonely.psu = "adjust")
say(svydesign(~dnum, strata = ~h, weights = ~pw, data = d))
