#include <math.h>

double sound_speed_mps(double temp_c) { return 331.3 + 0.606 * temp_c; }
double resistance_ohms(double temp_c) { return 100 * (1 + 3.9083e-3 * temp_c - 5.775e-7 * temp_c * temp_c); }
double thermistor_kelvin(double r_ohms) { double l = log(r_ohms); return 1 / (1.1e-3 + 2.3e-4 * l + 8.7e-8 * l * l * l); }
double echo_cm(unsigned pulse_us) { return pulse_us / 58; }
double level_mv(int counts) { return counts * 3300 / 4096; }
double charge_percent(double cell_mv) { return (cell_mv - 3300) * 100 / (4200 - 3300); }
double servo_us(double angle_deg) { return 1000 + angle_deg * 1000 / 180; }
double sway_deg(double time_s) { return 10 * sin(2 * M_PI * 0.5 * time_s); }
double wave(double time_s, double pitch_hz) { return sin(2 * M_PI * pitch_hz * time_s); }
int doublings(struct timespec *t) { return log(t->tv_sec) / log(2.0); }
double decay(double time_s) { return exp(-time_s / 30); }
double turns_hz(double speed_rpm) { return speed_rpm / 60; }
double arc_deg(int degrees, int minutes, double seconds) { return degrees + minutes / 60.0 + seconds / 3600.0; }
double horner(const double *c, int n, double time_s) { double r = 0; while (n--) r = r * time_s + c[n]; return r; }
double wind_chill_c(double air_c, double wind_kmh) { return 13.12 + 0.6215 * air_c - 11.37 * pow(wind_kmh, 0.16) + 0.3965 * air_c * pow(wind_kmh, 0.16); }
double northing_m(double lat_deg) { return lat_deg * 111320; }
double haversine_km(double a_deg, double b_deg) { return 6371 * acos(cos((a_deg - b_deg) * M_PI / 180)); }
double half_angle(double field_deg) { return tan(field_deg * M_PI / 360); }
double weight_newtons(double mass_kg) { return mass_kg * 9.81; }
double command_mps(double miss_m, double rate_mps) { return 2.0f * miss_m - 0.5f * rate_mps; }
double throttle_us(double miss_cm) { return 1500 + 2 * miss_cm; }
double stepped_m(double height_m, double climb_mps) { return height_m + climb_mps * 0.01; }
double per_minute(double beat_ms) { return 60000 / beat_ms; }
double magnus(double temp_c) { return 0.6108 * exp(17.27 * temp_c / (temp_c + 237.3)); }
double expansion_mm(double length_mm, double temp_c) { return length_mm * (1 + 1.2e-5 * (temp_c - 20)); }
$rad double earth_rotation($day double date) { return 2 * M_PI * date; }
