#include <math.h>
#include <unistd.h>

#define DEG2RAD (M_PI / 180.0)
#define MS_TO_US(x) ((x) * 1000)
#define FEET_TO_METERS 0.3048

void twice_by_macro(unsigned wait_ms) {
    unsigned wait = MS_TO_US(wait_ms);
    usleep(MS_TO_US(wait)); //~ error
}
double angle(double bearing_deg) {
    double bearing = bearing_deg * DEG2RAD;
    return sin(bearing * DEG2RAD); //~ error
}
double spelled_out(double tilt_rad) { return cos(tilt_rad * M_PI / 180); } //~ error
void height(double raw_ft, double *height_m) {
    double level = raw_ft * FEET_TO_METERS;
    *height_m = level * FEET_TO_METERS; //~ error
}
