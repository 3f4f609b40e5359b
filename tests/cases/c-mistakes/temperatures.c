#include <math.h>

#define STEFAN_BOLTZMANN 5.67e-8 /* W/m^2/K^4 */
#define GAS_CONSTANT 287.05 /* J/(kg K) */

struct air {
    double temperature; /* deg C */
    double dew_point_k;
    double pressure_pa;
    double density; /* kg/m^3 */
};

void radiate(double kelvin);

void missing(struct air *a) { radiate(a->temperature); } //~ error code=offset-mismatch
void doubled(struct air *a) { radiate(a->dew_point_k + 273.15); } //~ error code=offset-mismatch
void backwards(struct air *a) { a->dew_point_k = a->temperature - 273.15; } //~ error
int compared(struct air *a) { return a->temperature < a->dew_point_k; } //~ error
void fahrenheit(struct air *a, double *temp_f) { *temp_f = a->temperature * 1.8; } //~ error
void through_local(struct air *a) {
    double t = a->temperature + 273.15;
    radiate(t + 273.15); //~ error
}
static double absolute(double t) { return t + 273.15; }
void through_helper(struct air *a) { radiate(absolute(a->dew_point_k)); } //~ error
void gas_law(struct air *a) { a->density = a->pressure_pa / (GAS_CONSTANT * a->temperature); } //~ error
double glow(struct air *a) { return STEFAN_BOLTZMANN * pow(a->temperature, 4); } //~ error
