/* Values of the common types. None reaches beyond the run's own folder and loopback. */
#ifndef CALLSTAR_SESSION_SCAFFOLD_STOCK_H
#define CALLSTAR_SESSION_SCAFFOLD_STOCK_H

/* An expression for listing_expand(), or NULL. `name` is the parameter's. */
const char *stock_value(const char *type, const char *name);

#endif
