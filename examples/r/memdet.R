# Memdet from R. In this directory, with the archive's lib/pkgconfig in PKG_CONFIG_PATH:
#
#   PKG_CPPFLAGS=$(pkg-config --cflags memdet) PKG_LIBS=$(pkg-config --libs memdet) \
#     R CMD SHLIB memdet_r.c
#   Rscript memdet.R

dyn.load(paste0("memdet_r", .Platform$dynlib.ext))

# The sign and ln |det| of a matrix or a file, with the memdet command's flags.
slogdet <- function(a, options = "") {
  if (!is.character(a)) {
    stopifnot(is.matrix(a), nrow(a) == ncol(a))
    storage.mode(a) <- "double"
  }
  setNames(.Call("r_slogdet", a, options), c("sign", "logabsdet"))
}

# The covariance of a mixed model with 100 groups of 5: a random intercept, and noise.
groups <- model.matrix(~ factor(rep(1:100, each = 5)) - 1)
covariance <- 2 * tcrossprod(groups) + diag(500)
result <- slogdet(covariance, "--assume spd --max-mem 500kB")
print(result)
stopifnot(all.equal(result[["logabsdet"]], 100 * log(11)))
