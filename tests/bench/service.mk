# make bench-service   measure the daemon on loopback, in about two minutes. ONLY=rates picks one table.

.PHONY: bench-service

bench-service: $(BUILD)/splined
	@deploy/install-packages bench
	@python3 -B -m tests.bench.service $< $(ONLY)
