# The Windows DLL and the Excel add-in; see docs/excel.md. The top Makefile includes this file.
# The rules serve one width of Office, XL_BITS. The targets that end in 32 run them for the other.

XL_BITS := 64
MINGW ?= x86_64-w64-mingw32-
MINGW32 ?= i686-w64-mingw32-
PYTHON ?= python3

XL := bindings/excel
XL_BUILD := target/excel
XL_OUT := $(XL_BUILD)/dist
XL_PYTHON := $(XL_BUILD)/venv/bin/python
XL_FLAGS := -O2 -Wall -Wextra -Wshadow -Wconversion -Iinclude $(XL_EXTRA_FLAGS)
XL_LINK := -shared -static -s -Wl,--gc-sections
XL_SYSTEM_LIBRARIES := -lntdll -luserenv -lws2_32 -ldbghelp

ifeq ($(XL_BITS),64)
XL_NAME := tabufolio
XL_MINGW := $(MINGW)
XL_TARGET := x86_64-pc-windows-gnu
XL_CRATE_TYPES := cdylib,staticlib
else
XL_NAME := tabufolio32
XL_MINGW := $(MINGW32)
XL_TARGET := i686-pc-windows-gnu
XL_CRATE_TYPES := staticlib
# SSE2 rounds as on 64 bits. Office aligns the stack to 4 bytes, and asks for names with no @size.
XL_FLAGS += -msse2 -mfpmath=sse -mincoming-stack-boundary=2
XL_UNDECORATED := -Wl,--kill-at
XL_FIRST_OBJECT := $(XL_BUILD)/32/$(XL)/win32/frames.o
XL_WINE := $(XL_BUILD)/32/wine32/bin/wine
XL_OTHER_UNWINDER := libgcc_s_dw2-1.dll
endif

XL_WORK := $(XL_BUILD)/$(XL_BITS)
XL_TEST := $(XL_WORK)/test
XL_RUST := $(XL_BUILD)/cargo/$(XL_TARGET)/release
XL_OBJECTS := $(patsubst %.cpp,$(XL_WORK)/%.o,$(wildcard $(XL)/src/*.cpp))
XL_HOST_OBJECTS := $(patsubst %.cpp,$(XL_WORK)/%.o,$(wildcard $(XL)/tests/host/*.cpp))
XL_TEST_FILES := $(addprefix $(XL_TEST)/,host.exe portfolio.exe weights.exe \
	bcryptprimitives.dll $(XL_NAME).dll $(XL_NAME).xll $(XL_OTHER_UNWINDER))
XL_BINARIES := $(addprefix $(XL_OUT)/,$(XL_NAME).xll $(XL_NAME).dll lib$(XL_NAME).dll.a)
XL_TEXTS := $(addprefix $(XL_OUT)/,tabufolio.h Tabufolio.bas)

.PHONY: excel excel32 excel-sample test-excel test-excel32 vba \
	excel-binaries excel-test-files excel-pytest excel-linux-library

excel: excel-binaries $(XL_TEXTS)

excel32: $(XL_TEXTS)
	$(MAKE) XL_BITS=32 excel-binaries $(XL_MEANWHILE)

excel-sample: $(XL_OUT)/sample.xlsx

test-excel: excel excel-sample excel-test-files excel-linux-library
	$(MAKE) excel-pytest

# The test files are built while the Rust library, which takes one core, is being linked.
test-excel32: XL_MEANWHILE := excel-test-files
test-excel32: excel32 excel-sample excel-linux-library
	$(MAKE) XL_BITS=32 excel-pytest

excel-binaries: $(XL_BINARIES)

excel-test-files: $(XL_TEST_FILES) $(XL_WINE)

excel-pytest: excel-test-files
	$(if $(XL_WINE),PATH="$(abspath $(dir $(XL_WINE))):$$PATH") XL_BITS=$(XL_BITS) MINGW=$(XL_MINGW) \
		$(XL_PYTHON) -m pytest -q -rs -p no:cacheprovider $(XL)/tests $(XL_TESTS)

# Rewrites the Declare lines of Tabufolio.bas from the header.
vba:
	$(PYTHON) $(XL)/vba/declares.py

$(XL_RUST)/libtabufolio.a: Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
	if [ ! -d "$$(rustc --print target-libdir --target $(XL_TARGET) 2>/dev/null)" ]; then \
		tools=$$(bindings/cross-rust.sh $(XL_TARGET)) || exit; PATH=$$tools:$$PATH; \
	fi; \
	MAKEFLAGS= cargo rustc --lib --release --locked --no-default-features --target $(XL_TARGET) \
		--crate-type $(XL_CRATE_TYPES) --target-dir $(XL_BUILD)/cargo
	touch $@

$(XL_WORK)/%.o: %.cpp
	@mkdir -p $(@D)
	$(XL_MINGW)g++ -std=c++17 $(XL_FLAGS) -MMD -MP -c $< -o $@

-include $(XL_OBJECTS:.o=.d) $(XL_HOST_OBJECTS:.o=.d)

$(XL_OUT) $(XL_WORK) $(XL_TEST):
	mkdir -p $@

$(XL_OUT)/$(XL_NAME).xll: $(XL_FIRST_OBJECT) $(XL_OBJECTS) $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	$(XL_MINGW)g++ $(XL_LINK) $(XL_UNDECORATED) -o $@ $^ $(XL_SYSTEM_LIBRARIES)

ifeq ($(XL_BITS),64)
$(XL_OUT)/tabufolio.dll: $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	$(XL_MINGW)strip -o $@ $(XL_RUST)/tabufolio.dll

$(XL_OUT)/libtabufolio.dll.a: $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	cp $(XL_RUST)/libtabufolio.dll.a $@
else
$(XL_FIRST_OBJECT): $(XL)/win32/frames.c
	@mkdir -p $(@D)
	$(XL_MINGW)gcc $(XL_FLAGS) -c $< -o $@

$(XL_WORK)/stdcall.c: $(XL)/vba/stdcall.py $(XL)/vba/header.py include/tabufolio.h | $(XL_WORK)
	$(PYTHON) $< $@ $(XL_WORK)/exports.def

$(XL_OUT)/tabufolio32.dll: $(XL_FIRST_OBJECT) $(XL_WORK)/stdcall.c $(XL)/win32/callbacks.c \
		$(XL)/win32/callbacks.h $(XL_RUST)/libtabufolio.a | $(XL_OUT)
	$(XL_MINGW)gcc $(XL_FLAGS) -I$(XL)/win32 $(XL_LINK) $(XL_UNDECORATED) -o $@ \
		$(filter-out %.h,$^) $(XL_WORK)/exports.def $(XL_SYSTEM_LIBRARIES)

$(XL_OUT)/libtabufolio32.dll.a: $(XL_WORK)/stdcall.c | $(XL_OUT)
	$(XL_MINGW)dlltool --input-def $(XL_WORK)/exports.def --dllname tabufolio32.dll --output-lib $@

$(XL_WINE): $(XL)/tests/wine32.sh
	$< $(dir $(@D))

$(XL_TEST)/$(XL_OTHER_UNWINDER): | $(XL_TEST)
	cp "$$($(XL_MINGW)gcc -print-file-name=$(@F))" $@
endif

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
$(XL_TEST)/$(XL_NAME).%: $(XL_OUT)/$(XL_NAME).% | $(XL_TEST)
	cp $< $@

$(XL_TEST)/bcryptprimitives.dll: $(XL)/tests/process_prng.c | $(XL_TEST)
	$(XL_MINGW)gcc $(XL_FLAGS) -shared $(XL_UNDECORATED) -o $@ $< -ladvapi32

$(XL_TEST)/host.exe: $(XL_HOST_OBJECTS) | $(XL_TEST)
	$(XL_MINGW)g++ -static $(XL_UNDECORATED) -o $@ $^

$(XL_TEST)/portfolio.exe: examples/portfolio.c
$(XL_TEST)/weights.exe: tests/parity/weights.c
$(XL_TEST)/portfolio.exe $(XL_TEST)/weights.exe: $(XL_OUT)/lib$(XL_NAME).dll.a | $(XL_TEST)
	$(XL_MINGW)gcc -O2 -Iinclude -o $@ $(filter %.c,$^) -L$(XL_OUT) -l$(XL_NAME)

# What the answers under Wine are compared with.
excel-linux-library:
	MAKEFLAGS= $(CARGO) build --release --lib --locked --no-default-features --target-dir target
