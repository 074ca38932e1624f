# The R package. From a clone, `R CMD INSTALL bindings/r` needs no make target.

.PHONY: r-tarball

# Writes target/tabufolio_<version>.tar.gz, which installs offline.
r-tarball:
	CARGO="$(CARGO)" bindings/r/dev/tarball.sh target
