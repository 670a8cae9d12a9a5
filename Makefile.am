# Each folder lists its own sources, and its Check suites, in a Makemodule.am.

AM_CPPFLAGS = -include config.h -I$(srcdir)/src -I$(srcdir) $(DEPS_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes \
    $(WERROR)
AM_LDFLAGS = $(AS_NEEDED)
ARFLAGS = cr
AR_FLAGS = cr

bin_PROGRAMS =
noinst_LIBRARIES = libcallstar.a
libcallstar_a_SOURCES =
unit_tests =
EXTRA_PROGRAMS =
EXTRA_DIST = run src/setup.sh README.md HACKING.md .ci/run .clang-format .clang-tidy ruff.toml
BUILT_SOURCES = folders.h
CLEANFILES = folders.h $(EXTRA_PROGRAMS)
LDADD = libcallstar.a $(DEPS_LIBS) $(CHECK_LIBS)

include src/base/Makemodule.am
include src/model/Makemodule.am
include src/model/findings/Makemodule.am
include src/learn/Makemodule.am
include src/purpose/Makemodule.am
include src/diagnosis/Makemodule.am
include src/protocol/Makemodule.am
include src/link/Makemodule.am
include src/link/jvm/Makemodule.am
include src/link/adb/Makemodule.am
include src/pool/Makemodule.am
include src/store/Makemodule.am
include src/format/Makemodule.am
include src/session/Makemodule.am
include src/session/repo/Makemodule.am
include src/scaffold/Makemodule.am
include ui/Makemodule.am
include src/cli/Makemodule.am

if HAVE_CHECK
check_PROGRAMS = $(unit_tests)
TESTS = $(unit_tests)
endif

# These build the Check suites without running them.
.PHONY: suites threaded-suites
suites: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) $(unit_tests)
threaded-suites: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) $(filter %_threads,$(unit_tests))

folders.h: Makefile
	$(AM_V_GEN)printf '#define FOLDER_%s "%s"\n' BIN "$(bindir)" DATA "$(pkgdatadir)" \
	    SOURCE "$(abs_top_srcdir)" BUILD "$(abs_top_builddir)" >$@

# $(call copy_tree,FROM,NAMES,TO) copies whole folders, without stored runs and caches.
copy_tree = $(MKDIR_P) "$(3)" && \
    tar -C "$(1)" -cf - --exclude=.callstar --exclude=__pycache__ --exclude='.*_cache' \
        --exclude=Makemodule.am --exclude=.deps --exclude=.dirstamp --exclude='*.o' \
        $(2) | tar -C "$(3)" -xpf - --no-same-owner && \
    (cd "$(3)" && chmod -R u+w,go=u,go-w $(2))

manual_pages = $(notdir $(wildcard $(srcdir)/man/*.[1-8]))

install-data-local:
	$(call copy_tree,$(srcdir)/src,agent,$(DESTDIR)$(pkgdatadir))
	$(call copy_tree,$(srcdir),purposes,$(DESTDIR)$(pkgdatadir))
	for page in $(manual_pages); do \
	    $(MKDIR_P) "$(DESTDIR)$(mandir)/man$${page##*.}" && \
	    $(INSTALL_DATA) "$(srcdir)/man/$$page" "$(DESTDIR)$(mandir)/man$${page##*.}" || exit; \
	done

uninstall-local:
	rm -rf "$(DESTDIR)$(pkgdatadir)/agent" "$(DESTDIR)$(pkgdatadir)/purposes"
	for page in $(manual_pages); do rm -f "$(DESTDIR)$(mandir)/man$${page##*.}/$$page"; done

dist-hook:
	chmod -R u+w "$(distdir)"
	$(call copy_tree,$(srcdir),src/agent purposes man t,$(distdir))
