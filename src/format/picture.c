#include "format/picture.h"

#include <string.h>

#include "base/proc.h"
#include "base/text.h"
#include "format/dot_text.h"

enum {
    DOT_MOST_ARROWS = 400, /* beyond this, `dot` would only use up its time */
    DOT_TIMEOUT_MS = 10000,
    FALLBACK_TIMEOUT_MS = 60000,
    LONGEST_LABEL = 200, /* bytes; Graphviz fails on a label that is thousands of points wide */
    MOST_LABELS = 40,    /* on one arrow */
};

/* The line and the label's mark tell the styles apart; colour only helps. */
static const struct {
    const char *colour, *line, *key;
} styles[DIAGRAM_STYLES] = {
    [DIAGRAM_CALLIN] = {"#24292f", "solid", "&#9472;&#9472;&#9472;"},
    [DIAGRAM_CALLBACK] = {"#0550ae", "dashed, bold", "&#8211; &#8211; &#8211;"},
    [DIAGRAM_WAIT] = {"#6e4a00", "dotted, bold", "&#183; &#183; &#183; &#183;"},
    [DIAGRAM_BROKEN] = {"#cf222e", "bold", "&#9473;&#9473;&#9473;"},
    [DIAGRAM_REMOVED] = {"#cf222e", "bold", "&#9473;&#9473;&#9473;"},
    [DIAGRAM_ADDED] = {"#116329", "bold", "&#9473;&#9473;&#9473;"},
};

static char *shortened(const char *text)
{
    char *clean = text_clean(text);
    size_t len = LONGEST_LABEL;
    if (strlen(clean) > len + strlen("...")) {
        while ((clean[len] & 0xc0) == 0x80)
            len--;
        memcpy(clean + len, "...", sizeof "...");
    }
    return clean;
}

/* An arrow's text is indented, to clear its line. */
static void add_label(struct strbuf *out, const char *indent, const SymVec *text)
{
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    for (size_t i = 0; i < MIN(text->len, MOST_LABELS); i++) {
        AUTO_FREE char *line = shortened(sym_name(text->at[i]));
        strbuf_addf(&lines, "%s%s%s", i ? "\n" : "", indent, line);
    }
    if (text->len > MOST_LABELS)
        strbuf_addf(&lines, "\nand %zu more", text->len - MOST_LABELS);
    strbuf_add(out, "label=");
    dot_text_quote(out, strbuf_text(&lines));
}

static void add_html(struct strbuf *out, const char *text)
{
    AUTO_FREE char *clean = shortened(text);
    for (const char *at = clean; *at; at++) {
        if (strchr("&<>\"'[]", *at))
            strbuf_addf(out, "&#%d;", *at);
        else
            strbuf_addf(out, *at == '\\' ? "\\%c" : "%c", *at);
    }
    strbuf_add(out, *clean ? "" : " ");
}

static void add_row(struct strbuf *out, const char *text, const char *colour)
{
    strbuf_addf(out, "    <tr><td><font color=\"%s\">", colour);
    add_html(out, text);
    strbuf_add(out, "</font></td></tr>\n");
}

static void add_legend(struct strbuf *out, const struct diagram *diagram)
{
    bool used[DIAGRAM_STYLES] = {[DIAGRAM_CALLIN] = true};
    VEC_FOREACH (arrow, &diagram->arrows)
        used[arrow->style] = true;
    strbuf_add(out,
               "  labelloc=t;\n  label=<<table border=\"0\" cellpadding=\"2\" cellspacing=\"0\">\n"
               "    <tr><td><font point-size=\"15\"><b>");
    add_html(out, sym_name(diagram->title));
    strbuf_add(out, "</b></font></td></tr>\n");
    VEC_FOREACH (line, &diagram->origin)
        add_row(out, sym_name(*line), "#24292f");
    strbuf_add(out, "    <tr><td><table border=\"0\" cellpadding=\"1\" cellspacing=\"0\">"
                    "<tr><td colspan=\"2\">Legend</td></tr>\n");
    for (size_t style = 0; style < DIAGRAM_STYLES; style++) {
        if (!used[style])
            continue;
        strbuf_addf(out,
                    "      <tr><td align=\"right\"><font color=\"%s\">%s&#9656; </font></td>"
                    "<td align=\"left\"><font color=\"%s\">",
                    styles[style].colour, styles[style].key, styles[style].colour);
        add_html(out, sym_name(diagram->legend[style]));
        strbuf_add(out, "</font></td></tr>\n");
    }
    strbuf_add(out, "    </table></td></tr>\n");
    VEC_FOREACH (caption, &diagram->captions)
        add_row(out, sym_name(*caption), "#57606a");
    strbuf_add(out, "  </table>>;\n");
}

/* Puts the box for a frame's shared arrows below the frame's last state, so that those arrows need
 * not cross the others on their way out. */
static void place_last(struct strbuf *out, const struct diagram *diagram, size_t box)
{
    for (size_t i = box; i--;) {
        if (diagram->boxes.at[i].frame == diagram->boxes.at[box].frame) {
            strbuf_addf(out, "    s%zu -> s%zu [style=invis];\n", i, box);
            return;
        }
    }
}

/* A frame is a tint with no line, since Graphviz lets labels cross its border. */
static void add_frame(struct strbuf *out, const struct diagram *diagram, uint32_t frame)
{
    strbuf_addf(out,
                "  subgraph cluster%u {\n    style=\"rounded, filled\"; penwidth=0; "
                "fillcolor=\"#0550ae18\"; labeljust=l; margin=12; ",
                frame);
    add_label(out, "", &(SymVec){&diagram->frames.at[frame].name, .len = 1});
    strbuf_add(out, ";\n");
    for (size_t i = 0; i < diagram->boxes.len; i++) {
        if (diagram->boxes.at[i].frame != frame)
            continue;
        strbuf_addf(out, "    s%zu;\n", i);
        if (diagram->boxes.at[i].any_state)
            place_last(out, diagram, i);
        if (!i)
            strbuf_add(out, "    __start0;\n");
        if (diagram->boxes.at[i].initial)
            strbuf_addf(
                out,
                "    __start%zu [shape=point, width=0.1, height=0.1, fillcolor=\"#24292f\"];\n"
                "    __start%zu -> s%zu;\n",
                i, i, i);
    }
}

/* The notes are smaller than the name, so that they do not drown it. */
static void add_noted_label(struct strbuf *out, const struct diagram_box *box)
{
    strbuf_add(out, "label=<");
    add_html(out, sym_name(box->lines.at[0]));
    strbuf_add(out, "<font point-size=\"9\" color=\"#57606a\">");
    for (size_t i = 1; i < MIN(box->lines.len, MOST_LABELS); i++) {
        strbuf_add(out, "<br/>");
        add_html(out, sym_name(box->lines.at[i]));
    }
    if (box->lines.len > MOST_LABELS)
        strbuf_addf(out, "<br/>and %zu more lines", box->lines.len - MOST_LABELS);
    strbuf_add(out, "</font>>");
}

void picture_dot(struct strbuf *out, const struct diagram *diagram)
{
    strbuf_add(out,
               "digraph typestate {\n"
               "  graph [fontname=Helvetica, fontsize=10, pad=0.2, nodesep=0.45, ranksep=0.4];\n"
               "  node [fontname=Helvetica, fontsize=12, shape=box, style=\"rounded, filled\",\n"
               "        fillcolor=\"#f6f8fa\", color=\"#57606a\", width=0.6, height=0.4];\n"
               "  edge [fontname=Helvetica, fontsize=11, arrowsize=0.7];\n");
    if (diagram->frames.len > 1) /* The older way to rank fails on some circles through frames. */
        strbuf_add(out, "  newrank=true;\n");
    add_legend(out, diagram);
    strbuf_add(out, "  __start0 [shape=point, width=0.1, height=0.1, fillcolor=\"#24292f\"];\n");
    for (size_t i = 0; i < diagram->boxes.len; i++) {
        strbuf_addf(out, "  s%zu [", i);
        if (diagram->boxes.at[i].lines.len > 1)
            add_noted_label(out, &diagram->boxes.at[i]);
        else
            add_label(out, "", &diagram->boxes.at[i].lines);
        strbuf_add(out, diagram->boxes.at[i].any_state
                            ? ", style=\"rounded, dotted\", fontsize=10];\n"
                            : "];\n");
    }
    diagram_write_frames(out, diagram, add_frame, "  }\n");
    strbuf_add(out, "  __start0 -> s0;\n");
    VEC_FOREACH (arrow, &diagram->arrows) {
        const char *colour = styles[arrow->style].colour;
        strbuf_addf(out, "  s%u -> s%u [", arrow->from, arrow->to);
        add_label(out, "  ", &arrow->labels);
        strbuf_addf(out, ", style=\"%s\", color=\"%s\", fontcolor=\"%s\"];\n",
                    styles[arrow->style].line, colour, colour);
    }
    strbuf_add(out, "}\n");
}

static bool run_engine(char **argv, const struct strbuf *source, int timeout_ms, struct strbuf *out,
                       struct error *error)
{
    struct proc_job job = {
        .spec.argv = argv, .input = source->at, .input_len = source->len, .timeout_ms = timeout_ms};
    bool ok = proc_run(&job, error);
    if (!ok && error->status == STATUS_LINK)
        error_put(error, STATUS_USAGE, "%s; install Graphviz, which draws the pictures",
                  error->message);
    else if (ok && (job.exit_code || !job.out.len))
        ok = error_set(error, STATUS_LIMIT, "Graphviz could not draw it: %.*s",
                       (int)strcspn(strbuf_text(&job.err), "\n"), strbuf_text(&job.err));
    if (ok)
        strbuf_addn(out, job.out.at, job.out.len);
    proc_job_free(&job);
    return ok;
}

bool picture_render(struct strbuf *out, size_t arrows, const char *type, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf source = *out;
    *out = (struct strbuf){0};
    bool png = strcmp(type, "png") == 0;
    char *format = png ? "-Tpng" : "-Tsvg", *dpi = png ? "-Gdpi=144" : "-Gdpi=72";
    /* A bitmap's memory grows with its area, so it is kept to about 6,000 pixels a side. */
    char *size = png ? "-Gsize=42,42" : "-Gsize=";
    char *layered[] = {"dot", "-q", format, dpi, size, NULL};
    char *gap = "-Gsep=+55", *apart = "-Goverlap=false", *order = "-Goutputorder=edgesfirst";
    char *quick[] = {"dot", "-q", format, dpi, size, "-Ksfdp", gap, apart, order, NULL};
    bool small = arrows <= DOT_MOST_ARROWS;
    bool ok = small && run_engine(layered, &source, DOT_TIMEOUT_MS, out, error);
    if (!ok && (!small || error->status == STATUS_LIMIT)) {
        error_clear(error);
        ok = run_engine(quick, &source, FALLBACK_TIMEOUT_MS, out, error);
    }
    if (!ok && error->status == STATUS_LIMIT)
        error_put(error, STATUS_LIMIT, "%s; write a .dot, .json or .md file instead",
                  error->message);
    return ok;
}
