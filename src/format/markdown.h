/* A Mermaid diagram, and a Markdown page for a class's documentation. */
#ifndef CALLSTAR_FORMAT_MARKDOWN_H
#define CALLSTAR_FORMAT_MARKDOWN_H

#include "base/strbuf.h"
#include "format/diagram.h"
#include "model/overview.h"

void markdown_mermaid(struct strbuf *out, const struct diagram *diagram);
void markdown_page(struct strbuf *out, const struct overview *view);

#endif
