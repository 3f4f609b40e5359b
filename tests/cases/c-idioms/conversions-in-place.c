#include <math.h>
#include <time.h>
#include <unistd.h>

struct fix { double lat; /* degrees */ double lon; double speed; };
struct options { long timeout; };

void parameter(unsigned delay_ms) { delay_ms *= 1000; usleep(delay_ms); }
double assigned(double angle_deg) { angle_deg = angle_deg * M_PI / 180; return sin(angle_deg); }
void through_pointer(struct timespec *t, long *out_ms) { *out_ms = t->tv_sec; *out_ms *= 1000; *out_ms += t->tv_nsec / 1000000; }
long local(struct timespec *t) { long total_ms = t->tv_sec; total_ms = total_ms * 1000 + t->tv_nsec / 1000000; return total_ms; }
void field(struct fix *f, double raw_rad) { f->lat = raw_rad; f->lat *= 57.29578; }
void parse(struct options *o, long given_sec) { o->timeout = given_sec; }
void finish(struct options *o) { o->timeout *= 1000; }
int over(struct options *o, long spent_ms) { return spent_ms > o->timeout; }
double warm(double temp_c) { temp_c += 273.15; return temp_c; }
double integrate(double rate_dps, double dt_s, double *angle_deg) { rate_dps *= dt_s; return *angle_deg += rate_dps; }
static double heading;
static double bend(double a) { return a * M_PI / 180; }
double by_a_helper(double typed_deg) { heading = typed_deg; heading = bend(heading); return cos(heading); }
#define SEC_PER_DAY 86400.0
void since(double *when, int n, double start) { for (int i = 0; i < n; i++) when[i] = (when[i] - start) * SEC_PER_DAY; }
