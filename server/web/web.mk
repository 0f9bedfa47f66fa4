# The playground. By default it is built where npm works; PLAYGROUND=1 insists on it, and PLAYGROUND=0 leaves it out.

WEB := $(BUILD)/web
WEB_SOURCES := $(shell find server/web/src api/client/src -type f ! -name openapi.ts)
WEB_PACKAGES := server/web/node_modules/.package-lock.json
NPM_WORKS = $(shell command -v npm >/dev/null && node -e 'process.exit(+(parseInt(process.versions.node) < 18))' && echo 1)

ifneq ($(PLAYGROUND),0)
# Read when the files are embedded, since only then is it known whether their packages could be had.
WEB_FILES = $(shell ls $(WEB)/* 2>/dev/null)
$(ASSETS) $(ASSETS:.c=.list): $(if $(or $(PLAYGROUND),$(NPM_WORKS)),$(WEB).stamp)
endif

$(WEB).stamp: $(WEB_SOURCES) server/web/bundle server/web/package-lock.json
	$(call announce,bundle)
	$(QUIET)rm -rf $(WEB) $@; \
	if $(MAKE) -s $(WEB_PACKAGES); then server/web/bundle $(abspath $(WEB)) && touch $@; \
	else echo "npm could not install the playground's packages, so / is a plain page. PLAYGROUND=0 skips this step." >&2; \
	    test -z "$(PLAYGROUND)"; fi

# For targets that cannot do without them. It comes after the bundle, so that two installs never run at once.
.PHONY: web-packages
web-packages: $(ASSETS:.c=.list)
	@$(MAKE) -s $(WEB_PACKAGES)
