# Loads a study's R file and answers calls. Packet.cs describes what is sent.
# It looks only in base R, so nothing that the file defines can mask what it uses.
local(envir = new.env(parent = baseenv()), {
  codes <- c(done = 0L, failed = 1L, unavailable = 2L, generate = 3L)
  kinds <- c(number = 0L, logical = 1L, text = 2L, factor = 3L, date = 4L, named = 5L)
  list_kind <- 8L
  lecuyer_kind <- 10407L

  channel <- strsplit(Sys.getenv("DISTBOOTSTRAP_CHANNEL"), " ")[[1]]
  connection <- do.call(socketConnection, c(
    list("127.0.0.1", as.integer(channel[1]), blocking = TRUE, open = "r+b", timeout = 2592000),
    if (getRversion() >= "4.1") list(options = "no-delay")
  ))
  writeBin(charToRaw(channel[2]), connection)

  decode <- function(kind, texts, numbers) {
    switch(kind %% list_kind + 1L,
      numbers,
      numbers != 0,
      texts[numbers + 1],
      structure(as.integer(numbers) + 1L, levels = texts, class = "factor"),
      structure(numbers, class = "Date"),
      NULL,
      numbers
    )
  }

  receive <- function() {
    head <- readBin(connection, "integer", 4L)
    if (length(head) < 4L) quit("no")
    shapes <- matrix(readBin(connection, "integer", 3L * head[3]), 3L)
    texts <- readBin(readBin(connection, "raw", head[4]), "character", head[3] + sum(shapes[2, ]))
    Encoding(texts) <- "UTF-8"
    starts <- cumsum(c(1L, shapes[2, ] + 1L))[seq_len(head[3])]
    vectors <- lapply(seq_len(head[3]), function(v) {
      numbers <- readBin(connection, "double", shapes[3, v])
      decode(shapes[1, v], texts[starts[v] + seq_len(shapes[2, v])], numbers)
    })
    names(vectors) <- texts[starts]
    known <- seq_len(1L + head[2])
    list(code = head[1], seed = vectors[[1]], condition = vectors[known][-1], columns = vectors[-known])
  }

  vector_of <- function(kind, name, texts, numbers) list(kinds[[kind]], c(name, texts), as.double(numbers))

  send <- function(code, messages, vectors = list()) {
    vectors <- c(list(vector_of("named", "", messages, NULL)), unname(vectors))
    texts <- writeBin(enc2utf8(unlist(lapply(vectors, `[[`, 2L))), raw(), useBytes = TRUE)
    shapes <- vapply(vectors, function(v) c(v[[1]], length(v[[2]]) - 1L, length(v[[3]])), integer(3))
    head <- writeBin(c(codes[[code]], 0L, length(vectors), length(texts), shapes), raw())
    writeBin(c(head, texts, writeBin(unlist(lapply(vectors, `[[`, 3L)), raw())), connection)
  }

  encode_column <- function(x, name) {
    if (NCOL(x) != 1L) stop("generate gave a matrix as the column '", name, "'")
    if (is.factor(x)) {
      vector_of("factor", name, levels(x), as.integer(x) - 1L)
    } else if (is.character(x)) {
      texts <- unique(x[!is.na(x)])
      vector_of("text", name, texts, match(x, texts) - 1L)
    } else if (inherits(x, "Date")) {
      vector_of("date", name, NULL, x)
    } else if (is.logical(x) || is.numeric(x)) {
      vector_of(if (is.logical(x)) "logical" else "number", name, NULL, x)
    } else {
      stop("generate gave the column '", name, "' as ", class(x)[1], ", which is not numbers, text, a factor or dates")
    }
  }

  encode_numbers <- function(x, name) {
    x <- unlist(x)
    if (!is.null(x) && !is.numeric(x) && !all(is.na(x))) stop(name, " must hold numbers")
    vector_of("named", name, names(x), x)
  }

  answer <- function(call) {
    assign(".Random.seed", c(lecuyer_kind, as.integer(call$seed)), globalenv())
    if (call$code == codes[["generate"]]) {
      sample <- globalenv()$generate(call$condition)
      if (!is.data.frame(sample)) stop("generate must return a data frame")
      return(Map(encode_column, sample, names(sample)))
    }
    sample <- call$columns
    attributes(sample) <- list(names = names(sample), class = "data.frame", row.names = c(NA, -length(sample[[1]])))
    found <- globalenv()$analyse(sample, call$condition)
    if (!is.list(found) || length(names(found)) != length(found)) stop("analyse must return a list with any of p, estimate and se")
    Map(encode_numbers, found, names(found))
  }

  # Gives the reply's code, its messages and its vectors. require() only warns of a missing package.
  attempt <- function(work) {
    warned <- character()
    note <- function(w) {
      warned <<- union(warned, conditionMessage(w)[1])
      tryInvokeRestart("muffleWarning")
    }
    reply <- tryCatch(
      list("done", withCallingHandlers(work, warning = note)),
      error = function(e) list("failed", list(), conditionMessage(e)[1])
    )
    messages <- if (reply[[1]] == "done") warned else reply[[3]]
    lacking <- if (length(messages)) grep("there is no package called", c(messages, warned), fixed = TRUE, value = TRUE)
    if (length(lacking)) list("unavailable", lacking, list()) else list(reply[[1]], messages, reply[[2]])
  }

  options(useFancyQuotes = FALSE)
  invisible(Sys.setlocale("LC_COLLATE", "C"))
  set.seed(1)
  loaded <- attempt(source(commandArgs(TRUE)[1], encoding = "UTF-8"))
  defined <- function(name) if (is.function(globalenv()[[name]])) name else ""
  send(loaded[[1]], if (loaded[[1]] == "done") c(R.version.string, defined("generate"), defined("analyse")) else loaded[[2]])
  repeat {
    call <- receive()
    reply <- attempt(answer(call))
    send(reply[[1]], reply[[2]], reply[[3]])
  }
})
