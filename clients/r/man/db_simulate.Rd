\name{db_simulate}
\alias{db_simulate}
\alias{print.db_study}
\alias{summary.db_study}
\alias{tidy.db_study}
\title{Run a Simulation Study}
\description{
Measures the size and power of tests.
}
\usage{
db_simulate(study, ..., quiet = !interactive())
}
\arguments{
  \item{study}{The path of a study file, or the name of a bundled study.}
  \item{...}{The command's flags, such as \code{samples}, \code{seed}, \code{listen}, and \code{out}, a folder that the same call
    resumes from.}
  \item{quiet}{Whether to hide the progress.}
}
\value{
A list of class \code{db_study}, with \code{print}, \code{summary} and \code{tidy} methods. Its data frame \code{results} has a row
for each condition, hypothesis, method and level; \code{estimates} and \code{failures} are there if the study has any.
With \code{dry_run} or \code{replay}, the value is what the command printed.
}
\examples{
if (nzchar(Sys.getenv("DISTBOOTSTRAP_TOOL")) || nzchar(Sys.which("distbootstrap"))) {
  head(db_simulate("pps-linear", samples = 20)$results)
}
}
