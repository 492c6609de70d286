\name{distbootstrap-package}
\alias{distbootstrap-package}
\alias{distbootstrap}
\docType{package}
\title{Bootstrap and Rao-Scott Tests for Complex Survey Data}
\description{
The package computes nothing itself. It runs the \command{distbootstrap} command, which it finds through the environment variable
\env{DISTBOOTSTRAP_TOOL}, in its own \file{tool} folder, or on the \env{PATH}. Start at \code{\link{db_glm}}.
}
\section{Flags}{
Any flag that \command{distbootstrap glm --help} and the like list is an argument, with underscores for hyphens.
\tabular{ll}{
  \code{poisson = TRUE} \tab A switch \cr
  \code{cluster = ~ psu + unit} \tab Text, or a formula \cr
  \code{test = c("a", "b")}, \code{mean = ~ a + b} \tab A flag that repeats \cr
  \code{null = c(0.2, 0.8)} \tab A list \cr
  \code{missing = list(income = 7:9)} \tab Names and their values \cr
  \code{quantile = list(income = 1:3 / 4)} \tab Likewise, as are \code{define} and \code{imputed} \cr
  \code{calibrate = totals} \tab A data frame for a file
}
}
\section{Data frames}{
Numbers keep every bit, factors their order, and dates their type, with times in UTC. The labels and missing codes of \pkg{haven} are
honoured, and numbers that all have labels are a factor. Empty text and \code{"."} are missing. Contrasts are always treatment contrasts.
}
\section{Conditions}{
Errors have class \code{distbootstrap_error}, and those of bad input also \code{distbootstrap_input_error}. Warnings have class
\code{distbootstrap_warning}. What was assumed about the input is a message.
}
