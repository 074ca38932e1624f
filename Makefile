# Building and testing need only cargo. These targets do the rest.

CARGO ?= cargo

.PHONY: all header

all:

# Rewrites include/tabufolio.h from src/ffi.
header:
	TABUFOLIO_WRITE_HEADER=1 $(CARGO) test --test header

-include bindings/excel/excel.mk
-include bindings/r/r.mk
