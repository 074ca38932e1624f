# The Windows DLL and the Excel add-in; see docs/excel.md. The top Makefile includes this file.

MINGW ?= x86_64-w64-mingw32-
PYTHON ?= python3

XL := bindings/excel
XL_BUILD := target/excel
XL_OUT := $(XL_BUILD)/dist
XL_TARGET := x86_64-pc-windows-gnu
XL_RUST := $(XL_BUILD)/cargo/$(XL_TARGET)/release
XL_PYTHON := $(XL_BUILD)/venv/bin/python
XL_FLAGS := -O2 -Wall -Wextra -Wshadow -Wconversion -Iinclude $(XL_EXTRA_FLAGS)
XL_OBJECTS := $(patsubst %.cpp,$(XL_BUILD)/%.o,$(wildcard $(XL)/src/*.cpp))
XL_HOST_OBJECTS := $(patsubst %.cpp,$(XL_BUILD)/%.o,$(wildcard $(XL)/tests/host/*.cpp))
XL_TEST_FILES := $(addprefix $(XL_BUILD)/test/,host.exe portfolio.exe weights.exe \
	bcryptprimitives.dll tabufolio.dll tabufolio.xll)

.PHONY: excel excel-sample test-excel excel-linux-library vba

excel: $(addprefix $(XL_OUT)/,tabufolio.xll tabufolio.dll libtabufolio.dll.a \
	tabufolio.h Tabufolio.bas)

excel-sample: $(XL_OUT)/sample.xlsx

test-excel: excel excel-sample $(XL_TEST_FILES) excel-linux-library
	MINGW=$(MINGW) $(XL_PYTHON) -m pytest -q -rs -p no:cacheprovider $(XL)/tests $(XL_TESTS)

# Rewrites the Declare lines of Tabufolio.bas from the header.
vba:
	$(PYTHON) $(XL)/vba/declares.py

$(XL_RUST)/libtabufolio.a: Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
	if [ ! -d "$$(rustc --print target-libdir --target $(XL_TARGET) 2>/dev/null)" ]; then \
		tools=$$(bindings/cross-rust.sh $(XL_TARGET)) || exit; PATH=$$tools:$$PATH; \
	fi; \
	MAKEFLAGS= cargo rustc --lib --release --locked --no-default-features --target $(XL_TARGET) \
		--crate-type cdylib,staticlib --target-dir $(XL_BUILD)/cargo
	touch $@

$(XL_BUILD)/%.o: %.cpp
	@mkdir -p $(@D)
	$(MINGW)g++ -std=c++17 $(XL_FLAGS) -MMD -MP -c $< -o $@

-include $(XL_OBJECTS:.o=.d) $(XL_HOST_OBJECTS:.o=.d)

$(XL_OUT) $(XL_BUILD)/test:
	mkdir -p $@

$(XL_OUT)/tabufolio.xll: $(XL_OBJECTS) $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	$(MINGW)g++ -shared -static -s -Wl,--gc-sections -o $@ $^ -lntdll -luserenv -lws2_32 -ldbghelp

$(XL_OUT)/tabufolio.dll: $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	$(MINGW)strip -o $@ $(XL_RUST)/tabufolio.dll

$(XL_OUT)/libtabufolio.dll.a: $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	cp $(XL_RUST)/libtabufolio.dll.a $@

$(XL_OUT)/tabufolio.h: include/tabufolio.h | $(XL_OUT)
	cp $< $@

$(XL_OUT)/Tabufolio.bas: $(XL)/vba/Tabufolio.bas | $(XL_OUT)
	cp $< $@

$(XL_OUT)/sample.xlsx: $(XL)/sample.py $(XL_BUILD)/venv/installed | $(XL_OUT)
	$(XL_PYTHON) $< $@

$(XL_BUILD)/venv/installed: $(XL)/requirements.txt
	$(PYTHON) -m venv $(@D)
	$(XL_PYTHON) -m pip install -q --disable-pip-version-check -r $<
	touch $@

# The tests run in a folder of their own, so that the stand-in DLL is never beside what ships.
$(XL_BUILD)/test/tabufolio.%: $(XL_OUT)/tabufolio.% | $(XL_BUILD)/test
	cp $< $@

$(XL_BUILD)/test/bcryptprimitives.dll: $(XL)/tests/process_prng.c | $(XL_BUILD)/test
	$(MINGW)gcc $(XL_FLAGS) -shared -o $@ $< -ladvapi32

$(XL_BUILD)/test/host.exe: $(XL_HOST_OBJECTS) | $(XL_BUILD)/test
	$(MINGW)g++ -static -o $@ $^

$(XL_BUILD)/test/portfolio.exe: examples/portfolio.c
$(XL_BUILD)/test/weights.exe: tests/parity/weights.c
$(XL_BUILD)/test/portfolio.exe $(XL_BUILD)/test/weights.exe: $(XL_OUT)/libtabufolio.dll.a | $(XL_BUILD)/test
	$(MINGW)gcc -O2 -Iinclude -o $@ $(filter %.c,$^) -L$(XL_OUT) -ltabufolio

# What the answers under Wine are compared with.
excel-linux-library:
	MAKEFLAGS= $(CARGO) rustc --lib --locked --no-default-features --crate-type cdylib \
		--target-dir $(XL_BUILD)/linux
