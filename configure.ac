AC_PREREQ([2.69])
AC_INIT([callstar], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([src/base/sym.c])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([DEPS], [ncursesw sqlite3 libgit2 jansson])
AC_DEFINE([NCURSES_WIDECHAR], [1], [Declares the functions of ncursesw for wide characters.])
# The libreadline of macOS is libedit, which lacks this function.
AC_SEARCH_LIBS([rl_callback_sigcleanup], [readline], [],
               [AC_MSG_ERROR([GNU readline is missing; it is libreadline-dev on Debian, and readline in Homebrew])])
AC_CHECK_LIB([m], [log])
AC_SEARCH_LIBS([iconv_open], [iconv])
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_MSG_CHECKING([whether the linker takes --as-needed])
given_ldflags=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,--as-needed"
AC_LINK_IFELSE([AC_LANG_PROGRAM()],
               [AC_MSG_RESULT([yes]); AS_NEEDED=-Wl,--as-needed], [AC_MSG_RESULT([no])])
LDFLAGS=$given_ldflags
AC_SUBST([AS_NEEDED])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
