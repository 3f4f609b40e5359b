double elapsed(int span_ms) { return span_ms / 1000; } //~ error code=narrow-conversion
