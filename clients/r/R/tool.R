refuse <- function(...) {
  stop(errorCondition(paste0(...), class = c("distbootstrap_input_error", "distbootstrap_error")))
}

find_tool <- function() {
  named <- Sys.getenv("DISTBOOTSTRAP_TOOL")
  if (nzchar(named)) {
    if (!utils::file_test("-f", named)) refuse("DISTBOOTSTRAP_TOOL is '", named, "', which is not a file.")
    return(normalizePath(named))
  }
  program <- if (.Platform$OS.type == "windows") "distbootstrap.exe" else "distbootstrap"
  found <- c(system.file("tool", program, package = "distbootstrap"), Sys.which(program))
  if (!any(nzchar(found))) {
    refuse("The distbootstrap command was not found. Unpack its download, and put it on the PATH or name it in DISTBOOTSTRAP_TOOL.")
  }
  found[nzchar(found)][[1]]
}

# Returns the command's JSON. Data frames go through files that only this user can read, and that last only for the call.
run_tool <- function(command, input, flags) {
  tool <- find_tool()
  folder <- tempfile("distbootstrap")
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  as_file <- function(frame, name) write_frame(frame, file.path(folder, name))
  if (!is.data.frame(input) && !(is.character(input) && length(input) == 1)) refuse("Give a data frame, or the path of one file.")
  path <- if (is.data.frame(input)) as_file(input, "data") else path.expand(input)

  said <- character()
  hear <- function(line, process) {
    line <- in_r_terms(line, folder)
    if (grepl("^(error|warning): ", line)) said <<- c(said, line) else message(sub("^note: ", "", line))
  }
  output <- file.path(folder, "output.json")
  done <- processx::run(
    tool, enc2utf8(c(command, as_arguments(flags, as_file), "--json", "--", path)),
    error_on_status = FALSE, stdout = output, stderr_line_callback = hear, encoding = "UTF-8", windows_hide_window = TRUE
  )

  saying <- function(kind) sub("^[a-z]+: ", "", said[startsWith(said, kind)])
  for (text in saying("warning")) warning(warningCondition(text, class = "distbootstrap_warning"))
  cause <- paste(saying("error"), collapse = "\n")
  if (identical(done$status, 2L)) refuse(cause)
  if (!identical(done$status, 0L)) {
    stop(errorCondition(paste0("distbootstrap ended with status ", done$status, ". ", cause), class = "distbootstrap_error"))
  }
  printed <- readLines(output, encoding = "UTF-8")
  if (isTRUE(printed[1] == "{")) jsonlite::parse_json(paste(printed, collapse = "\n")) else printed
}

# Spells flags as arguments, and calls a data frame by its argument's name.
in_r_terms <- function(line, folder) {
  line <- gsub(file.path(folder, ""), "", sub("\r$", "", line), fixed = TRUE)
  flags <- gregexpr("(?<![^ ('])--(?!help)[a-z][a-z-]*", line, perl = TRUE)
  regmatches(line, flags) <- lapply(regmatches(line, flags), function(flag) sprintf("`%s`", chartr("-", "_", substring(flag, 3))))
  gsub("'(`[a-z_]+`)(=[^']*)?'", "\\1", line)
}
