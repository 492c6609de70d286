tool <- tryCatch(distbootstrap:::find_tool(), error = function(absent) NULL)
can_run <- !is.null(tool) && requireNamespace("survey", quietly = TRUE)
if (!can_run && nzchar(Sys.getenv("CI"))) stop("The tests need the distbootstrap command and the survey package.")

# The slower tests run under R CMD check, and not in the quick check.
thorough <- !nzchar(Sys.getenv("DISTBOOTSTRAP_QUICK"))

command <- function(...) jsonlite::parse_json(processx::run(tool, c(..., "--json"), encoding = "UTF-8")$stdout)

as_csv <- function(frame) {
  path <- tempfile("a caf\u00e9 ", fileext = ".csv")
  is_text <- !vapply(frame, is.numeric, TRUE)
  frame[] <- lapply(frame, function(x) if (is.double(x)) sprintf("%.17g", x) else x)
  utils::write.csv(frame, path, row.names = FALSE, quote = which(is_text))
  path
}

without_run <- function(json) json[names(json) != "run"]
