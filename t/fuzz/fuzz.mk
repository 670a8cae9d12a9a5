# Builds the fuzz targets with only the code that they reach, which is quicker than all of callstar.
# t/fuzz/run runs it in build/fuzz.

VPATH = ../..
CC = clang
CFLAGS = -std=c11 -D_GNU_SOURCE -I../../src -I../.. -g -O1 -MMD -Wall -Wextra -Werror \
    -ffunction-sections -fsanitize=address,undefined -fno-sanitize-recover=all

folder = $(patsubst ../../%,%,$(wildcard ../../src/$(1)/*.c))
sources = $(filter-out src/base/paths.c,$(call folder,base)) $(call folder,model) \
    $(call folder,model/findings) $(call folder,purpose) \
    $(call folder,protocol) \
    $(addprefix src/format/,log_event.c log_line.c log_read.c log_tally.c verdict_text.c prose.c)
objects = $(sources:.c=.o)

all: protocol purpose trace

protocol purpose trace: %: t/fuzz/%.o parsers.a
	$(CC) $(CFLAGS) -fsanitize=fuzzer -Wl,--gc-sections -o $@ $^ -lm $(shell pkg-config --libs jansson)

parsers.a: $(objects)
	rm -f $@ && $(AR) cr $@ $^

%.o: %.c
	mkdir -p $(@D) && $(CC) $(CFLAGS) -fsanitize=fuzzer-no-link -c -o $@ $<

-include $(objects:.o=.d) $(wildcard t/fuzz/*.d)
