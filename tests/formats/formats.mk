# make check-formats    exchange splines with verb, three.js, rhino3dm and SciPy. It installs the first three with npm.

SYSTEM_PYTHON ?= /usr/bin/python3

tests/formats/node_modules/.package-lock.json: tests/formats/package-lock.json
	cd tests/formats && npm ci --ignore-scripts --no-audit --no-fund

.PHONY: check-formats
check-formats: $(BUILD)/splined tests/formats/node_modules/.package-lock.json
	@node tests/formats/exchange.test.js $(BUILD)/splined $(SYSTEM_PYTHON)
