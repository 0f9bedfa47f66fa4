# make          build build/splined and build/libsplined.a
# make run      install missing packages, build, and serve on 127.0.0.1:8470
# make test     install missing packages, build, and run the tests
# make install  PREFIX=/usr/local, DESTDIR
# Further targets are described in the *.mk files included below, and in docs/development.md.

BUILD ?= build
CFLAGS ?= -O2 -g1
CXXFLAGS ?= $(CFLAGS)
SANITIZE ?=
WERROR ?=
VERSION := $(shell sed -n 's/^.define SPL_VERSION "\(.*\)"/\1/p' core/splined.h)

ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || echo 2)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.PHONY: all run test check clean
all: $(BUILD)/splined $(BUILD)/libsplined.a

sources = $(sort $(shell find $(1) -name node_modules -prune -o \( -name '*.c' -o -name '*.cpp' \) -print 2>/dev/null))

# A *.simd.c file is compiled once for each instruction set; see core/runtime/simd.h.
ISAS := baseline $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
ISA_FLAGS_avx2 := -DSPL_FOR_AVX2 -mavx2 -mfma
ISA_FLAGS_avx512 := -DSPL_FOR_AVX512 -mavx512f -mavx512dq -mavx512vl -mfma
objects = $(patsubst %,$(BUILD)/%.o,$(basename $(filter-out %.simd.c,$(1)))) \
          $(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/%.$(isa).o,$(filter %.simd.c,$(1))))

CORE_OBJECTS := $(call objects,$(call sources,core))
API_OBJECTS := $(call objects,$(call sources,api))
SERVER_OBJECTS := $(call objects,$(call sources,server config))

API_PACKAGES := libcjson libpng zlib
SERVER_PACKAGES := libmicrohttpd gnutls inih
TEST_PACKAGES := check libcurl
PACKAGE_FLAGS := $(patsubst -I%,-isystem %,$(shell for package in $(API_PACKAGES) $(SERVER_PACKAGES) $(TEST_PACKAGES); \
                   do pkg-config --cflags $$package; done 2>/dev/null))
libraries = $(shell pkg-config --libs $(1) 2>/dev/null)

WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla $(WERROR)
SANITIZE_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer \
                    -DSPL_SANITIZED $(if $(findstring address,$(SANITIZE)),-DSPL_EXACT_BLOCKS))
INCLUDES = -D_GNU_SOURCE -Icore -I. -I$(BUILD)/generated $(PACKAGE_FLAGS) $(CPPFLAGS)
COMMON_FLAGS = $(INCLUDES) $(WARNINGS) $(SANITIZE_FLAGS) -pthread -fPIC -fno-semantic-interposition -fno-math-errno \
               -MMD -MP
COMPILE = $(CC) -std=c11 -Wmissing-prototypes $(COMMON_FLAGS) $(CFLAGS)
LINK = $(CXX) $(SANITIZE_FLAGS) -pthread $(LDFLAGS)

# V=1 shows the commands.
QUIET := $(if $(V),,@)
announce = @mkdir -p $(@D) $(if $(V),,&& echo "  $(1) $@")

$(BUILD)/%.o: %.c
	$(call announce,compile)
	$(QUIET)$(COMPILE) -ffp-contract=off -c $< -o $@

$(BUILD)/%.o: %.cpp
	$(call announce,compile)
	$(QUIET)$(CXX) -std=c++17 $(COMMON_FLAGS) $(CXXFLAGS) -c $< -o $@

define isa_rule
$$(BUILD)/%.$(1).o: %.simd.c
	$$(call announce,compile)
	$$(QUIET)$$(COMPILE) -ffp-contract=fast -Wno-psabi $$(ISA_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call isa_rule,$(isa))))

include api/api.mk api/client/client.mk server/server.mk server/web/web.mk

$(BUILD)/libsplined.a: $(CORE_OBJECTS)
	$(call announce,archive)
	$(QUIET)rm -f $@ && $(AR) rcs $@ $^

API_LIBRARIES = $(call libraries,$(API_PACKAGES)) $(API_EXTRA_LIBRARIES) -lm

$(BUILD)/splined: $(SERVER_OBJECTS) $(API_OBJECTS) $(BUILD)/libsplined.a
	$(call announce,link)
	$(QUIET)$(LINK) $^ $(call libraries,$(SERVER_PACKAGES)) $(API_LIBRARIES) -o $@

# The second make sees the packages that the first step installed.
run:
	@deploy/install-packages build $(if $(filter 0,$(PLAYGROUND)),,playground)
	@$(MAKE) all
	@exec $(BUILD)/splined $(ARGS)

test:
	@deploy/install-packages build test
	@$(MAKE) check

clean:
	rm -rf $(BUILD)

include deploy/deploy.mk $(wildcard tests/*.mk tests/*/*.mk)
-include $(shell find $(BUILD) -name node_modules -prune -o -name '*.d' -print 2>/dev/null)
