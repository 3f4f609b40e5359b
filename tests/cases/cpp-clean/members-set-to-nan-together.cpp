#include <limits>

struct Exchanger {
    double inlet_pressure;   // [kPa]
    double ambient_pressure; // [Pa]

    Exchanger() { inlet_pressure = ambient_pressure = std::numeric_limits<double>::quiet_NaN(); }
};
