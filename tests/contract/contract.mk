# make check-contract    hold openapi.json and the manual's examples against the daemon.

.PHONY: check-contract
check: check-contract

# Debian's Python packages belong to the system's interpreter.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

check-contract: $(BUILD)/splined
	@$(PYTHON) -B -m tests.contract.openapi $<
	@$(PYTHON) -B -m tests.contract.manual $<
