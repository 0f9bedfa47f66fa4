# make check-contract    hold openapi.json and the manual's examples against the daemon.

.PHONY: check-contract
check: check-contract

check-contract: $(BUILD)/splined
	@$(SYSTEM_PYTHON) -B -m tests.contract.openapi $<
	@$(SYSTEM_PYTHON) -B -m tests.contract.manual $<
