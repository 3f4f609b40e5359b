double elapsed(int span_ms) { return span_ms / 1000; } //~ error code=narrow-conversion
double stamp(long now_sec, long part_usec) { return now_sec + part_usec / 1000000; } //~ error code=narrow-conversion
