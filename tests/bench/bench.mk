# make bench    install the peers, and time the kernels beside them, then the service. ONLY=multiply picks one topic, and
#               PARTS="a.jsonl b.jsonl.gz" names files of splines for the rows on real parts.

.PHONY: bench bench-kernels

BENCH_OBJECTS := $(call objects,$(call sources,tests/bench) \
                   $(addprefix tests/support/,random.c reference.c simplices.c triangulations.c))
BENCH_INCLUDES := -isystem /usr/include/opencascade
OCCT_LIBRARIES := $(addprefix -lTK,Mesh TopAlgo GeomAlgo BRep GeomBase G3d G2d Math ernel)

$(filter $(BUILD)/tests/bench/%,$(BENCH_OBJECTS)): CPPFLAGS += $(BENCH_INCLUDES)

$(BUILD)/tests/benchmark: $(BENCH_OBJECTS) $(API_OBJECTS) $(BUILD)/libsplined.a
	$(call announce,link)
	$(QUIET)$(LINK) $^ -lsisl $(OCCT_LIBRARIES) $(API_LIBRARIES) -o $@

bench:
	@deploy/install-packages build bench
	@$(MAKE) bench-kernels
	$(if $(ONLY),,@$(MAKE) bench-service)

bench-kernels: $(BUILD)/tests/benchmark
	@$< $(if $(ONLY),--only $(ONLY)) $(PARTS)
