#define TRACE(level, ...) do { } while (0)
#define SAME(left, relation, right, ...) ((void)((left) relation (right)))

void report(int wait_us, int limit_ms) {
    TRACE(2, "waited %d ms", wait_us); //~ error
    SAME(wait_us, <, limit_ms, "%d is late", wait_us); //~ error
}
