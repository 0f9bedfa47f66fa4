# make install         the program, the library, its headers and the manual page; PREFIX=/usr/local, DESTDIR
# make uninstall       remove them again
# make deb             build $(BUILD)/splined_VERSION_ARCH.deb
# make check-deploy    try the installed files, the package, the unit, the metrics and failover behind HAProxy
# make failover        the last of these alone, for FAILOVER_SECONDS a step

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
FAILOVER_SECONDS ?= 1
SONAME := libsplined.so.$(firstword $(subst ., ,$(VERSION)))
PUBLIC_HEADERS := $(wildcard core/splined/*.h)
INSTALLED := $(BUILD)/splined $(BUILD)/libsplined.a $(BUILD)/$(SONAME) $(BUILD)/splined.1

.PHONY: install uninstall deb check-deploy check-install check-package failover

# The shared library exports only what the public headers declare.
$(BUILD)/libsplined.map: $(PUBLIC_HEADERS)
	$(call announce,write)
	$(QUIET){ echo '{ global:'; grep -ho '\<spl_[a-z0-9_]*(' $^ | tr '(' ';' | sort -u; echo 'local: *; };'; } > $@

$(BUILD)/$(SONAME): $(CORE_OBJECTS) $(BUILD)/libsplined.map
	$(call announce,link)
	$(QUIET)$(CC) -shared $(SANITIZE_FLAGS) -pthread $(LDFLAGS) -Wl,-soname,$(SONAME) \
	    -Wl,--version-script,$(BUILD)/libsplined.map $(CORE_OBJECTS) -lm -o $@

$(BUILD)/splined.1: deploy/splined.1.in deploy/manual-page.awk $(BUILD)/splined
	$(call announce,write)
	$(QUIET)$(BUILD)/splined --help | awk -v version=$(VERSION) -f deploy/manual-page.awk - $< > $@

install: $(INSTALLED)
	install -D -m 755 $(BUILD)/splined "$(DESTDIR)$(PREFIX)/bin/splined"
	install -D -m 644 $(BUILD)/splined.1 "$(DESTDIR)$(PREFIX)/share/man/man1/splined.1"
	install -D -m 644 core/splined.h "$(DESTDIR)$(PREFIX)/include/splined.h"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/include/splined" $(PUBLIC_HEADERS)
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(BUILD)/libsplined.a $(BUILD)/$(SONAME)
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libsplined.so"
	sed 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|; $(DROP_RPATH)' deploy/splined.pc.in \
	    > $(BUILD)/splined.pc
	install -D -m 644 $(BUILD)/splined.pc "$(DESTDIR)$(LIBDIR)/pkgconfig/splined.pc"

# Outside /usr the loader may not know the directory, so programs that link the library remember it.
DROP_RPATH = $(if $(filter /usr,$(PREFIX)),s| -Wl[^ ]*||)

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/splined" "$(DESTDIR)$(PREFIX)/share/man/man1/splined.1"
	rm -rf "$(DESTDIR)$(PREFIX)/include/splined.h" "$(DESTDIR)$(PREFIX)/include/splined"
	rm -f $(foreach file,libsplined.a libsplined.so $(SONAME) pkgconfig/splined.pc,"$(DESTDIR)$(LIBDIR)/$(file)")

deb:
	@deploy/install-packages build package $(if $(filter 0,$(PLAYGROUND)),,playground)
	@rm -rf $(BUILD)/debian
	@$(MAKE) --silent install PREFIX=/usr DESTDIR=$(abspath $(BUILD))/debian/splined
	@deploy/debian/build-package $(BUILD) $(VERSION)

check-deploy:
	@deploy/install-packages build package deploy
	@$(MAKE) check-install
	@$(MAKE) check-package
	@$(MAKE) failover

check-install: $(INSTALLED)
	@rm -rf $(BUILD)/installed
	@$(MAKE) --silent install PREFIX=$(abspath $(BUILD))/installed
	@tests/deploy/installed $(abspath $(BUILD))/installed
	@$(MAKE) --silent uninstall PREFIX=$(abspath $(BUILD))/installed
	@! find $(BUILD)/installed ! -type d | grep .

check-package: deb
	@tests/deploy/package $(BUILD)/splined_$(VERSION)_$$(dpkg --print-architecture).deb

failover: $(BUILD)/splined
	@python3 -B -m tests.deploy.failover $< --seconds $(FAILOVER_SECONDS)
