# make check    run the tests without looking for packages; check-core, check-api and check-http run one part.
#               CK_RUN_SUITE=refine picks tests/*/refine.c, and CK_RUN_CASE one test.
# make check-races    the pool's tests under ThreadSanitizer

.PHONY: check-core check-api check-http check-pool check-races
check: check-core check-api check-http

# Debian's Python packages belong to the system's interpreter.
SYSTEM_PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))

$(BUILD)/tests/test-core: $(call objects,$(call sources,tests/core)) $(SUPPORT_OBJECTS) $(BUILD)/libsplined.a
	$(call announce,link)
	$(QUIET)$(LINK) $^ $(call libraries,check) -lm -o $@

$(BUILD)/tests/test-api: $(call objects,$(call sources,tests/api)) $(SUPPORT_OBJECTS) $(API_OBJECTS) \
                         $(BUILD)/libsplined.a
	$(call announce,link)
	$(QUIET)$(LINK) $^ $(call libraries,check) $(API_LIBRARIES) -o $@

$(BUILD)/tests/test-http: $(call objects,$(call sources,tests/http)) $(SUPPORT_OBJECTS) $(BUILD)/libsplined.a
	$(call announce,link)
	$(QUIET)$(LINK) $^ $(call libraries,$(TEST_PACKAGES)) $(API_LIBRARIES) -o $@

$(BUILD)/tests/test-pool: $(call objects,tests/core/pool.c tests/support/test.c tests/support/random.c \
                            $(call sources,core/runtime core/spline))
	$(call announce,link)
	$(QUIET)$(LINK) $^ $(call libraries,check) -lm -o $@

check-races:
	@$(MAKE) BUILD=$(BUILD)/races SANITIZE=thread CFLAGS='-O0 -g1' check-pool

# Under AddressSanitizer, a process for each test costs more than the tests.
check-core check-api check-pool: check-%: $(BUILD)/tests/test-%
	@$(if $(findstring address,$(SANITIZE)),CK_FORK=no) $<

check-http: $(BUILD)/tests/test-http $(BUILD)/splined
	@TEST_DAEMON=$(BUILD)/splined $<
