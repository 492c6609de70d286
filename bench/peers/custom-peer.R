# Calls a study's R file as an R user would without us: parallel::mclapply over the samples.
# Usage: Rscript custom-peer.R FILE SAMPLES CORES
given <- commandArgs(TRUE)
source(given[1])
RNGkind("L'Ecuyer-CMRG")
set.seed(1)
found <- parallel::mclapply(seq_len(as.integer(given[2])), function(i) analyse(generate(list()), list()), mc.cores = as.integer(given[3]))
cat(mean(vapply(found, function(one) one$p[[1]], 0) <= 0.05))
