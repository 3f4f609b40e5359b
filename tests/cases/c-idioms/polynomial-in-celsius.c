#include <math.h>

double viscosity(double temp_kelvin)
{
    double t = temp_kelvin - 273.15;
    return 1.3 - 0.17 * t + 0.01 * pow(t, 2) - 3.1e-4 * pow(t, 3) + 5.3e-6 * pow(t, 4);
}
