# make check-formats    exchange splines with verb, three.js, rhino3dm and SciPy. It installs the first three with npm.

.PHONY: check-formats
check-formats: $(BUILD)/splined tests/node_modules/.package-lock.json
	@node tests/formats/exchange.test.js $(BUILD)/splined $(SYSTEM_PYTHON)
