#include <math.h>
#include <stdio.h>

#define DEG2RAD (M_PI / 180.0)

static double height(double latitude, int in_degrees) {
    if (in_degrees) latitude *= DEG2RAD;
    return sin(latitude);
}
double heights(double north_deg, double south_rad) {
    return height(north_deg, 1) - height(south_rad, 0);
}

struct age { unsigned age_sec, age_nsec; };
void forget(struct age *age) { age->age_sec = age->age_nsec = UINT32_MAX; }

#define OPTION_RETRY_MS 249
#define OPTION_STAMP_NS 44
struct name { int code; const char *text; };
const struct name names[] = { { OPTION_RETRY_MS, "retry" }, { OPTION_STAMP_NS, "stamp" } };

static double sine_of_degrees(double angle) { return sin(angle * DEG2RAD); }
double perturbed(double node_deg) { return node_deg + 0.159215 * sine_of_degrees(node_deg); }

void progress(unsigned done, unsigned step, unsigned last) {
    if (last + step <= done) printf("%u %%\n", done / step);
}
void clock_time(unsigned lap_sec) { printf("%u:%02u min\n", lap_sec / 60, lap_sec % 60); }

double hours_to_seconds(double value) { return isnan(value) ? value : value * 3600; }
