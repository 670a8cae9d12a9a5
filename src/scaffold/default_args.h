/* Values of the common types. None reaches beyond the run's own folder and loopback. */
#ifndef CALLSTAR_SCAFFOLD_DEFAULT_ARGS_H
#define CALLSTAR_SCAFFOLD_DEFAULT_ARGS_H

/* An expression for listing_expand(), or NULL. `name` is the parameter's. */
const char *default_args_for(const char *type, const char *name);

#endif
