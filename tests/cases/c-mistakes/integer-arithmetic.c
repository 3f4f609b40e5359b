#include <math.h>
#include <stdint.h>

#define F_TO_C_SLOPE (5 / 9)

double celsius(double reading) { return (reading - 32) * F_TO_C_SLOPE; } //~ error code=truncated-factor
double volume(double r) { return 4 / 3 * M_PI * r * r * r; } //~ error code=truncated-factor
double side(double area) { return pow(area, 1 / 2); } //~ error code=truncated-factor
int pace(int speed) { return 1000 / 3600 * speed; } //~ error code=truncated-factor

uint64_t deadline(uint32_t wait_ms) { return wait_ms * 1000000; } //~ error code=narrow-conversion
uint64_t later(uint64_t now, unsigned wait_sec) { return now + wait_sec * 1000 * 1000; } //~ error code=narrow-conversion

double absolute(double reading) { return reading + 237.15; } //~ error code=wrong-conversion
double relative(double reading) { return reading - 273.51; } //~ error code=wrong-conversion
