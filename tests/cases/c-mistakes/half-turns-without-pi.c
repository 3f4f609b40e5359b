#include <math.h>

double rise(double slope_deg) {
    return sin(slope_deg / 180); //~ error
}

double share_of_half_a_turn(double slope_deg) {
    return slope_deg / 180;
}
