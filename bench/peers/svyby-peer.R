# Six means and the proportions of four grades in each of the school survey's 16 regions, from every replicate.
# Usage: Rscript svyby-peer.R schools.csv     Prints the standard errors of the first mean, and then the seconds that svyby alone took.
suppressMessages(library(survey)); d <- data.table::fread(commandArgs(TRUE), data.table = FALSE); columns <- grep("^bsw", names(d))
design <- svrepdesign(data = d[, -columns], weights = ~weight, repweights = d[, columns], type = "other", scale = 1 / length(columns),
  rscales = 1, mse = TRUE)
seconds <- system.time(found <- svyby(~ afterschool + father + female + income + mother + private + factor(grade), ~region, design, svymean))
cat(sprintf("%.10g", SE(found)[[1]]), "\n")
cat(seconds[[3]], "\n")
