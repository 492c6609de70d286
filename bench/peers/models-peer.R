# What an analyst runs today for the school survey: one model, refitted to each replicate for its standard errors, and no test.
# Usage: Rscript models-peer.R schools.csv ordinal|multinomial|cox REPLICATES
# Only that many replicates are refitted. Prints the coefficients, and then the seconds that the rest would add.
suppressMessages(library(survey)); args <- commandArgs(TRUE); timed <- as.integer(args[3])
d <- data.table::fread(args[1], data.table = FALSE); columns <- grep("^bsw", names(d))
terms <- ~ afterschool + father + female + income + mother + private
designOf <- function(count) svrepdesign(data = d[, -columns], weights = ~weight, repweights = d[, columns[seq_len(count)]], type = "bootstrap", mse = TRUE)
fit <- switch(args[2],
  ordinal = function(design) coef(svyolr(update(terms, factor(grade) ~ .), design)),
  cox = function(design) coef(svycoxph(Surv(months, left) ~ afterschool + father + female + income + mother + private, design)),
  multinomial = function(design) coef(withReplicates(design, function(w, data) {
    data$k <- w / mean(w)
    c(t(coef(nnet::multinom(factor(grade) ~ afterschool + father + female + income + mother + private, data, weights = k, trace = FALSE))))
  })))

# The difference between two runs is the cost of the replicates alone. The short run has enough of them for a covariance of full rank,
# and is not counted.
few <- 8
seconds <- function(count) { design <- designOf(count); system.time(estimates <<- fit(design))[[3]] }
short <- if (timed < length(columns)) seconds(few) else 0; long <- seconds(timed)
cat(estimates, "\n")
cat((long - short) / (timed - few) * (length(columns) - timed) - short, "\n")
