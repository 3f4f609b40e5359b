#include <math.h>

double lean(double tilt_deg)
{
    return sin(tilt_deg * 180.0 / acos(-1.0)); //~ error
}

double lean_rightly(double tilt_deg)
{
    return sin(tilt_deg * (acos(-1.0) / 180.0)) + cos(tilt_deg * 4 * atan(1.0) / 180.0);
}
