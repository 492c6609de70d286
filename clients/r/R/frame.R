# The layout is that of the command's PackedFrame: a signature, a header in JSON, and each column as doubles.
write_frame <- function(frame, path) {
  columns <- lapply(unname(as.list(frame)), pack_column, rows = nrow(frame))
  described <- Map(function(name, column) c(list(name = name), column[names(column) != "values"]), names(frame), columns, USE.NAMES = FALSE)
  header <- charToRaw(enc2utf8(jsonlite::toJSON(list(rows = nrow(frame), columns = described), auto_unbox = TRUE, null = "null")))
  file <- file(path, "wb")
  on.exit(close(file))
  writeBin(charToRaw("DBFRAME\001"), file)
  writeBin(length(header), file, size = 4, endian = "little")
  writeBin(header, file)
  for (column in columns) writeBin(as.double(column$values), file, endian = "little")
  path
}

pack_column <- function(x, rows) {
  if (!is.atomic(x) || length(x) != rows || is.complex(x) || is.raw(x)) {
    return(list(type = "other", label = class(unclass(x))[1], values = rep(NA, rows)))
  }
  label <- attr(x, "label", exact = TRUE)
  c(pack_values(x), list(label = if (is.character(label) && length(label) == 1) label, labels = value_labels(x)))
}

pack_values <- function(x) {
  if (is.factor(x)) return(pack_levels("factor", as.integer(x), levels(x)))
  if (inherits(x, "Date")) return(list(type = "date", values = unclass(x)))
  if (inherits(x, "POSIXct")) return(list(type = "date", values = unclass(x) / 86400))
  values <- if (inherits(x, "integer64")) whole_numbers(x) else without_declared_missing(x)
  if (is.character(values)) {
    levels <- unique(values[!is.na(values)])
    return(pack_levels("text", match(values, levels), levels))
  }
  list(type = if (is.logical(values)) "logical" else "number", values = values)
}

# addNA() makes a level of NA, which R's models then keep.
pack_levels <- function(type, codes, levels) {
  list(type = type, levels = I(replace(enc2utf8(levels), is.na(levels), "<NA>")), values = codes - 1)
}

# Past 2^53 a double would merge two ids.
whole_numbers <- function(x) {
  loadNamespace("bit64")
  texts <- as.character(x)
  if (all(abs(as.double(texts)) < 2^53, na.rm = TRUE)) as.double(texts) else texts
}

# The attributes here and below are haven's.
without_declared_missing <- function(x) {
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range")
  if (!is.null(range)) values[which(values >= range[1] & values <= range[2])] <- NA
  if (!is.null(attr(x, "na_values"))) values[values %in% attr(x, "na_values")] <- NA
  values
}

value_labels <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.factor(x) || is.null(names(labels))) return(NULL)
  labels <- labels[!is.na(labels)]
  data.frame(code = as.character(if (is.numeric(labels)) number_texts(labels) else labels), label = names(labels))
}
