# The files that the daemon serves are compiled into it. server/web/web.mk names the playground's files in WEB_FILES
# and makes them prerequisites of $(ASSETS). Without them, a plain page stands in.

ASSETS := $(BUILD)/generated/assets.c
ASSET_FILES = $(or $(WEB_FILES),server/plain/index.html)
SERVER_OBJECTS += $(ASSETS:.c=.o)

# Rewritten only when the choice of files changes.
$(ASSETS:.c=.list): FORCE
	@mkdir -p $(@D) && echo $(ASSET_FILES) | cmp -s - $@ || echo $(ASSET_FILES) > $@

$(ASSETS): $(ASSETS:.c=.list) server/embed-assets server/plain/index.html
	$(call announce,embed)
	$(QUIET)server/embed-assets $(ASSET_FILES) > $@

$(ASSETS:.c=.o): $(ASSETS) server/assets.h
	$(call announce,compile)
	$(QUIET)$(COMPILE) -c $< -o $@

.PHONY: FORCE
