# make client   write the TypeScript client's package to build/splined-client-VERSION.tgz

CLIENT_TYPES := api/client/src/openapi.ts
CLIENT_SOURCES := $(filter-out $(CLIENT_TYPES),$(wildcard api/client/src/*.ts))
CLIENT_PACKAGE := $(BUILD)/splined-client-$(VERSION).tgz

.PHONY: client clean-client
client: $(CLIENT_PACKAGE)
clean: clean-client

# The packages of any folder with a lock file. npm writes this target last.
%/node_modules/.package-lock.json: %/package-lock.json
	@echo "  install $*/node_modules"
	$(QUIET)cd $* && npm ci --include=dev --prefer-offline --loglevel=error --fetch-retry-maxtimeout=2000 \
	    --fetch-retry-mintimeout=500 --fetch-timeout=60000 >/dev/null

$(CLIENT_TYPES): api/openapi.json api/client/generate.js api/client/node_modules/.package-lock.json
	$(call announce,generate)
	$(QUIET)node api/client/generate.js

$(CLIENT_PACKAGE): $(CLIENT_TYPES) $(CLIENT_SOURCES) api/client/package.json api/client/tsconfig.json
	$(call announce,pack)
	$(QUIET)cd api/client && rm -rf dist && node_modules/.bin/tsc && \
	    npm pack --ignore-scripts --loglevel=error --pack-destination $(abspath $(@D)) >/dev/null
	@test -f $@ || { echo "api/client/package.json does not have the version $(VERSION)" >&2; exit 1; }

clean-client:
	rm -rf api/client/dist $(CLIENT_TYPES)
