# make check-client    install the packed client outside the checkout, and use it against the daemon
# make check-browser   use the playground in Chromium (CHROMIUM=/usr/bin/chromium)
# make check-recipes   run docs/recipes.md as written
# make lint-web        check the formatting and types of TypeScript and JavaScript, and run ESLint

.PHONY: check-client check-browser check-recipes lint-web

NODE_TOOLS := tests/node_modules/.package-lock.json
SCRIPTS = $(call tracked,'*.ts' '*.js' '*.mjs')

check-client check-recipes: $(CLIENT_PACKAGE) web-packages

check-client check-browser check-recipes: check-%: $(BUILD)/splined $(NODE_TOOLS)
	@TEST_DAEMON=$< TEST_CLIENT=$(CLIENT_PACKAGE) node --test $(wildcard tests/$*/*.test.js)

lint-web: $(NODE_TOOLS) web-packages $(CLIENT_TYPES)
	@tests/node_modules/.bin/prettier --log-level warn --check $(SCRIPTS)
	@tests/node_modules/.bin/tsc --noEmit -p api/client
	@tests/node_modules/.bin/tsc --noEmit -p server/web
	@tests/node_modules/.bin/eslint --config tests/eslint.config.js --max-warnings 0 $(SCRIPTS)
