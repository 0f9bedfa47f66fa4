# make lint     check formatting, and run the linters on all code. `make tidy FILES="a.c b.c"` runs clang-tidy alone.

.PHONY: lint tidy

tracked = $(wildcard $(shell git ls-files --cached --others --exclude-standard $(1)))
FILES ?= $(call tracked,'*.c' '*.cpp')
TIDY_TARGETS = $(addprefix tidy/,$(FILES))

# At its default depth the analyser alone would take as long as CI may.
TIDY_FLAGS = $(WARNINGS) -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=20000

lint: tidy lint-web
	@clang-format --dry-run --Werror $(call tracked,'*.c' '*.h' '*.cpp' '*.hpp')
	@shellcheck $(shell git grep -IlE '^#!.*\b(ba)?sh$$' -- ':!*.md')
	@flake8 $(call tracked,'*.py')

tidy:
	@$(MAKE) --keep-going --output-sync $(TIDY_TARGETS)

tidy/%.c: | $(GENERATED)
	@clang-tidy --quiet $*.c -- -std=c11 $(INCLUDES) $(TIDY_FLAGS)

tidy/%.cpp: | $(GENERATED)
	@clang-tidy --quiet $*.cpp -- -std=c++17 $(INCLUDES) $(BENCH_INCLUDES) $(TIDY_FLAGS)
