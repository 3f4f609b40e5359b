#include <stdint.h>

uint64_t cast_first(uint32_t wait_ms) { return (uint64_t)wait_ms * 1000000; }
uint64_t wide_literal(uint32_t wait_ms) { return wait_ms * 1000000ULL; }
uint64_t cannot_overflow(uint16_t wait_ms) { return wait_ms * 1000; }
uint32_t stays_narrow(uint32_t wait_ms) { return wait_ms * 1000; }
uint64_t no_conversion(uint32_t rows) { return rows * 12; }

int divides_last(int reading) { return (reading - 32) * 5 / 9; }
int rounds_down(void) { return 10 / 4 * 4; }
int whole_quotient(int speed) { return 1000 / 8 * speed; }
double with_a_point(int span_ms) { return span_ms / 1000.0; }
double whole_and_rest(int span_ms) { int whole = span_ms / 1000; return whole; }

double magnus(double reading) { return 17.27 * reading / (reading + 237.3); }
double above_room(double reading) { return reading - 293.15; }
