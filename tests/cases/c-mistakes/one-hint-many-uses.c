#include <unistd.h>

struct timer { unsigned period_ms; }; //~ error code=misleading-hint

void start(struct timer *t, unsigned wanted_us) { t->period_ms = wanted_us; }
void wait(struct timer *t) { usleep(t->period_ms); }
int due(struct timer *t, unsigned elapsed_us) { return elapsed_us > t->period_ms; }
unsigned left_us(struct timer *t, unsigned elapsed_us) { return t->period_ms - elapsed_us; }

#define RAD2DEG 57.29578
void show(double value);
void first(double a_deg) { show(a_deg * RAD2DEG); } //~ error
void second(double b_deg) { show(b_deg * RAD2DEG); } //~ error
void third(double c_deg) { show(c_deg * RAD2DEG); } //~ error
