double span; /* unit: m */
double wait; /* unit: s */

/* unitlint: ignore(scale-mismatch) */ //~ error code=syntax-error
void slip(void) { span = wait; } //~ error code=dimension-mismatch
void with_a_reason(void) { span = wait; } /* unitlint: ignore (it is only a test) */
