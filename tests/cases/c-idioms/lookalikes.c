#include <sys/timex.h>

#define BAD_DELAY_MS -10
#define BASE_SECS 1000

struct knots { const int *size; /* m */ double bias, drift; /* clock bias (s)/relative drift */ };
struct { float height; /* m */ } outside;
struct { float height; /* cm */ } inside;

int refuse_us(int wanted_us) { return wanted_us > 100 ? BAD_DELAY_MS : wanted_us; }
int base_ms(void) { return BASE_SECS; }
double corrected(struct knots *k, double span_s) { return k->bias + k->drift * span_s + k->size[0]; }
void nanoseconds(struct timex *clock, struct timespec *out) { out->tv_nsec = clock->time.tv_usec; }
void copy(void) { inside.height = outside.height * 100; }
double anomaly(double rise_deg) { double mr = rise_deg, ms = mr + 1; return ms; }
int leap_days(int years) { return years / 4; }
double slope(double charge_dPs, double level_volts) { return charge_dPs + level_volts; }
