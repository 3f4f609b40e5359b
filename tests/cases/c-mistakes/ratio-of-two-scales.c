#include <math.h>

double decay(double elapsed_ms, double tau_seconds) {
    return exp(-elapsed_ms / tau_seconds); //~ error
}

double fitted(double elapsed_ms) {
    return exp(-0.02 * elapsed_ms);
}
