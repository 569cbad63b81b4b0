/* Needs a symbol of another library, which it does not name. */
int call_count(void);
int borrowed_count(void) { return call_count(); }
