#include <math.h>

#define LOCK (35 * M_PI / 180)

double steer(double wanted_deg, double wanted_rad) {
    return fmin(wanted_deg, LOCK) //~ error
        * fmin(wanted_rad, LOCK);
}
