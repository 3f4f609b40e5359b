#include <unistd.h>

struct setup { int delay_ms, level_mv, limit; int metric; };
static int scratch;

void set(struct setup *s, int key, int value) {
    switch (key) {
    case 0: s->delay_ms = value; break;
    case 1: s->level_mv = value; break;
    default: s->limit = value;
    }
}
int get(struct setup *s, int key) {
    if (key == 0) return s->delay_ms;
    return s->level_mv;
}
void configure(struct setup *s, int wait_ms, int supply_mv) {
    set(s, 0, wait_ms);
    set(s, 1, supply_mv);
    wait_ms = get(s, 0);
    supply_mv = get(s, 1);
}
void pause_for(int amount, int coarse) { if (coarse) sleep(amount); else usleep(amount); }
void pauses(int long_sec, int short_us) { pause_for(long_sec, 1); pause_for(short_us, 0); }
double shown(struct setup *s, double depth_m) {
    double depth = depth_m;
    if (!s->metric) depth *= 3.28084;
    return depth;
}
void input(struct setup *s, double typed, double *depth_m) {
    if (s->metric) *depth_m = typed;
    else *depth_m = typed * 0.3048;
}
double warmth(struct setup *s, double temp_c) { return s->metric ? temp_c : temp_c * 1.8 + 32; }
void reuse(struct setup *s) {
    scratch = s->delay_ms;
    usleep(scratch * 1000);
    scratch = s->level_mv;
    s->level_mv = scratch / 2;
}
struct sample { double range[2]; /* m */ double phase[2]; };
double either(struct sample *a, struct sample *b, int k) {
    return (k < 2 ? a->phase[k] : a->range[k - 2]) - (k < 2 ? b->phase[k] : b->range[k - 2]);
}
double in_metres(struct sample *a, int k, double wavelength_m) { return a->phase[k] * wavelength_m - a->range[k]; }
extern int in_degrees;
#define RAD_TO_DEG(a) (in_degrees ? (a) * 57.29578 : (a))
