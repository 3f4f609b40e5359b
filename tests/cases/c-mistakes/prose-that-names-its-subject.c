#include <math.h>
#include <unistd.h>

// Latitude in degrees, height in km
void place(double latitude, double height);

void visit(double height_mm) {
    place(0, height_mm); //~ error
}

double slope(double phi)
// Input: phi = latitude of the site (degrees)
// Output: its tangent
{
    return tan(phi); //~ error
}

void rest(unsigned pause) {
    /* pause is given in milliseconds */
    unsigned twice = 2 * pause;
    usleep(twice); //~ error
}
