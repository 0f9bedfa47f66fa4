# make fuzz        run each libFuzzer target for FUZZ_SECONDS under the sanitizers, adding to $(FUZZ_BUILD)/corpus.
#                  FUZZ_TARGETS=requests picks one. A finding lands in $(FUZZ_BUILD); once mended, move it to findings/.
# make check-fuzz  a short run from the seeds and past findings alone
# make check-sanitized  the tests of `make check` under AddressSanitizer and UBSan, in the same build

FUZZ_BUILD ?= $(BUILD)/fuzz
FUZZ_CC ?= clang
FUZZ_CXX ?= clang++
FUZZ_SECONDS ?= 300
FUZZ_TARGETS ?= numbers requests
FUZZ_FLAGS = -timeout=10 -max_len=8192 -dict=$(FUZZ_BUILD)/seeds/dictionary -artifact_prefix=$(FUZZ_BUILD)/ \
             -entropic_scale_per_exec_time=1 -print_final_stats=1

.PHONY: fuzz check-fuzz check-sanitized fuzzers

$(BUILD)/fuzz-numbers: $(BUILD)/tests/fuzz/numbers.o
$(BUILD)/fuzz-requests: $(BUILD)/tests/fuzz/requests.o $(BUILD)/tests/fuzz/mutator.o
$(BUILD)/fuzz-numbers $(BUILD)/fuzz-requests: $(API_OBJECTS) $(BUILD)/libsplined.a
	$(call announce,link)
	$(QUIET)$(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(API_LIBRARIES) -o $@

# Tracing comparisons would slow the numeric loops tenfold, and the dictionary already holds what they would find.
INSTRUMENTED = BUILD=$(FUZZ_BUILD) CC='$(FUZZ_CC)' CXX='$(FUZZ_CXX)' SANITIZE=address,undefined PLAYGROUND=0 \
               CFLAGS='-O1 -g1 -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp'

check-sanitized:
	@deploy/install-packages build test fuzz
	@$(MAKE) $(INSTRUMENTED) check

fuzzers:
	@deploy/install-packages build fuzz
	@$(MAKE) $(INSTRUMENTED) $(addprefix $(FUZZ_BUILD)/fuzz-,$(FUZZ_TARGETS))
	@rm -rf $(FUZZ_BUILD)/seeds && python3 -B -m tests.fuzz.seeds $(FUZZ_BUILD)/seeds

fuzz: fuzzers
	@for target in $(FUZZ_TARGETS); do mkdir -p $(FUZZ_BUILD)/corpus/$$target && \
	    $(FUZZ_BUILD)/fuzz-$$target $(FUZZ_FLAGS) -max_total_time=$(FUZZ_SECONDS) \
	        $(FUZZ_BUILD)/corpus/$$target $(FUZZ_BUILD)/seeds/$$target || exit; done

check-fuzz: fuzzers
	@for target in $(FUZZ_TARGETS); do log=$(FUZZ_BUILD)/$$target.log; \
	    $(FUZZ_BUILD)/fuzz-$$target $(FUZZ_FLAGS) -seed=1 -runs=30000 -max_total_time=12 \
	        $(FUZZ_BUILD)/seeds/$$target 2> $$log || { tail -n 80 $$log; exit 1; }; \
	    echo "$$target: $$(grep '^Done' $$log)"; done
