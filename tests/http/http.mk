# make soak     send a bounded mix of good and bad requests for SOAK_SECONDS, and look for wrong answers and leaks

SOAK_SECONDS ?= 60

.PHONY: soak

$(BUILD)/tests/test-http: $(BUILD)/config/machine.o $(BUILD)/server/origins.o

soak: $(BUILD)/splined
	@python3 -B -m tests.http.soak $< --seconds $(SOAK_SECONDS)
