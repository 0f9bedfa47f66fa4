# Each file api/operations/NAME.c is a row of the table of operations, and openapi.json is part of the program.

OPERATIONS := $(basename $(notdir $(call sources,api/operations)))

# Rewritten only when the list changes.
.PHONY: operation-names
$(BUILD)/generated/operations.inc: operation-names
	@mkdir -p $(@D)
	@echo '$(foreach name,$(OPERATIONS),API_OPERATION($(name)))' > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/generated/openapi.inc: api/openapi.json
	$(call announce,embed)
	$(QUIET)od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' > $@

API_GENERATED := $(BUILD)/generated/operations.inc $(BUILD)/generated/openapi.inc
GENERATED += $(API_GENERATED)
$(BUILD)/api/table.o: $(API_GENERATED)

# Debian keeps Dragonbox's headers in a directory named after its version.
INCLUDES += $(addprefix -isystem ,$(lastword $(wildcard /usr/include/dragonbox-*)))
