/* How bash calls a loaded builtin. The two structures are its own, and have not changed since its version 2. */
struct words {
  struct words *next;
  char **word;
};
struct builtin {
  const char *name;
  int (*run)(struct words *);
  int enabled;
  const char *const *help;
  const char *usage;
  char *handle;
};

static const char *const no_help[] = {NULL};

#define BUILTIN(name) struct builtin name##_struct = {#name, name, 1, no_help, "", NULL}

static const char *next_word(struct words **words) {
  const char *word = *words ? *(*words)->word : "--";
  if (*words) *words = (*words)->next;
  return word;
}
