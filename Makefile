# Building and testing need only cargo. These targets do the rest; see docs/install.md.

CARGO ?= cargo
STRIP ?= strip
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
SYSTEM := $(or $(word 3,$(subst -, ,$(CARGO_BUILD_TARGET))),$(shell uname -s | tr A-Z a-z))
NATIVE := target/native$(CARGO_BUILD_TARGET:%=-%)
PACKAGE := bindings/c/package
DIST := tabufolio-$(VERSION)-$(or $(CARGO_BUILD_TARGET),$(shell uname -m)-$(SYSTEM))
SHARED := libtabufolio.$(if $(filter darwin,$(SYSTEM)),1.dylib,so.1)
LINK := libtabufolio.$(if $(filter darwin,$(SYSTEM)),dylib,so)
comma := ,
# On macOS a program finds the library only through an rpath of its own.
RPATH := $(if $(filter darwin,$(SYSTEM)), "-Wl$(comma)-rpath$(comma)$${libdir}")

to_lib = $(DESTDIR)$(LIBDIR)
to_include = $(DESTDIR)$(INCLUDEDIR)
to_cmake = $(to_lib)/cmake/tabufolio
to_doc = $(DESTDIR)$(PREFIX)/share/doc/tabufolio

# $(call fill,NAME,FOLDER,EDITS) installs the template NAME.in as FOLDER/NAME.
fill = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@PREFIX@|$(call literal,$(PREFIX))|' \
	-e 's|@LIBDIR@|$(call literal,$(LIBDIR))|' -e 's|@INCLUDEDIR@|$(call literal,$(INCLUDEDIR))|' \
	$(3) $(PACKAGE)/$(1).in > "$(2)/$(1)" && chmod 644 "$(2)/$(1)"
literal = $(subst &,\&,$(1))

.PHONY: all install uninstall dist header baseline

all: $(NATIVE)/built

# After `make`, `sudo make install` finds this up to date, and so needs no cargo.
$(NATIVE)/built: Cargo.toml Cargo.lock build.rs $(PACKAGE)/build.sh $(shell find src -name '*.rs')
	CARGO="$(CARGO)" sh $(PACKAGE)/build.sh $(NATIVE)
	touch $@

install: all
	@for path in "$(PREFIX)/" "$(LIBDIR)" "$(INCLUDEDIR)"; do case $$path in /*) ;; \
		*) echo "$$path is not an absolute path" >&2; exit 1;; esac; done
	umask 022 && mkdir -p "$(to_lib)/pkgconfig" "$(to_cmake)" "$(to_include)" "$(to_doc)"
	install -m 755 $(NATIVE)/$(SHARED) "$(to_lib)"
	ln -sf $(SHARED) "$(to_lib)/$(LINK)"
	install -m 644 $(NATIVE)/libtabufolio.a "$(to_lib)"
	install -m 644 include/tabufolio.h bindings/cpp/tabufolio.hpp "$(to_include)"
	install -m 644 LICENSE examples/portfolio.c "$(to_doc)"
	install -m 644 $(PACKAGE)/tabufolio-targets.cmake "$(to_cmake)"
	@$(call fill,tabufolio-config.cmake,$(to_cmake))
	@$(call fill,tabufolio-config-version.cmake,$(to_cmake))
	@$(call fill,tabufolio.pc,$(to_lib)/pkgconfig,-e '2$(comma)3s|=$(PREFIX)/|=$${prefix}/|' -e 's|@RPATH@|$(RPATH)|')

uninstall:
	rm -f "$(to_lib)/$(SHARED)" "$(to_lib)/$(LINK)" "$(to_lib)/libtabufolio.a" \
		"$(to_lib)/pkgconfig/tabufolio.pc" "$(to_include)/tabufolio.h" "$(to_include)/tabufolio.hpp" \
		"$(to_cmake)/tabufolio-config.cmake" "$(to_cmake)/tabufolio-config-version.cmake" \
		"$(to_cmake)/tabufolio-targets.cmake" "$(to_doc)/LICENSE" "$(to_doc)/portfolio.c"
	rmdir "$(to_cmake)" "$(to_doc)" 2>/dev/null || true

# A tree that works wherever it is unpacked, without Rust.
dist: all
	rm -rf target/dist/$(DIST)
	$(MAKE) install DESTDIR=target/dist PREFIX=/$(DIST) LIBDIR=/$(DIST)/lib INCLUDEDIR=/$(DIST)/include
	cd target/dist/$(DIST)/lib && $(STRIP) -x $(SHARED) && \
		sed '1s|=.*|=$${pcfiledir}/../..|' pkgconfig/tabufolio.pc > moved && mv moved pkgconfig/tabufolio.pc
	tar -C target/dist -czf target/dist/$(DIST).tar.gz $(DIST)

# Rewrites include/tabufolio.h from src/ffi.
header:
	TABUFOLIO_WRITE_HEADER=1 $(CARGO) test --test header

# Adds what is new in the interface to tests/abi_baseline/baseline.txt. It removes nothing.
baseline:
	TABUFOLIO_EXTEND_BASELINE=1 $(CARGO) test --no-default-features --test abi_baseline

-include bindings/excel/excel.mk
-include bindings/r/r.mk
