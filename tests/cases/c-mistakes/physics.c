#include <math.h>

struct body {
    float altitude;    // metres above the ground
    float climb;       // [m/s]
    float mass;        ///< Mass (kg)
    float thrust;      ///< Thrust (N)
    int32_t lat;       // degrees * 1e7
    uint16_t battery;  // mV
};

/** @param volts Supply in volts */
void report_supply(float volts);

void step_in_ms(struct body *b, float dt_ms) { b->altitude += b->climb * dt_ms; } //~ error factor=0.001
void forgot_mass(struct body *b, float dt_s) { b->climb += b->thrust * dt_s; } //~ error
void scaled(struct body *b, double *lat_deg) { *lat_deg = b->lat / 1e6; } //~ error
void supply(struct body *b) { report_supply(b->battery); } //~ error
void bearing(float east, float north, float *bearing_deg) { *bearing_deg = atan2f(east, north); } //~ error
void road(struct body *b, float *speed_kmh) { *speed_kmh = b->climb / 3.6f; } //~ error
void spin(float speed_rpm, float *omega /* rad/s */) { *omega = speed_rpm; } //~ error
void share(float used_bytes, float total_bytes, float *load_percent) { *load_percent = used_bytes / total_bytes; } //~ error
