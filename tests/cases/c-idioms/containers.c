#include <math.h>

typedef struct { float x, y, z; } vec3;
typedef struct { float state, alpha; } lowpass;
struct ring { float slots[8]; int head; };
struct tally { double total, smallest, largest; int count; };
#define CLAMP(v, lo, hi) ((v) < (lo) ? (lo) : (v) > (hi) ? (hi) : (v))
#define SWAP(a, b) do { float t = a; a = b; b = t; } while (0)

static float filter(lowpass *f, float input) { return f->state += f->alpha * (input - f->state); }
static void push(struct ring *r, float sample) { r->slots[r->head++ % 8] = sample; }
static void count(struct tally *t, double sample) {
    t->total += sample;
    if (sample > t->largest) t->largest = sample;
}
static void set_gauge(int which, float reading) { static float last; last = reading; }

void place(vec3 *position, float north_m) { position->x = north_m; }
void move(vec3 *velocity, float north_mps) { velocity->x = north_mps; }
void smooth(lowpass *a, lowpass *b, float *height_m, float *tilt_deg) {
    *height_m = filter(a, *height_m);
    *tilt_deg = filter(b, *tilt_deg);
}
void remember(struct ring *delays, struct tally *times, float delay_ms) { push(delays, delay_ms); count(times, delay_ms); }
void measure(struct ring *levels, struct tally *sizes, float level_mv) { push(levels, level_mv); count(sizes, level_mv); }
void show(float speed_kmh, float level_mv) { set_gauge(0, CLAMP(speed_kmh, 0, 200)); set_gauge(1, CLAMP(level_mv, 0, 5000)); }
void order(float a_ms, float b_ms, float a_mv, float b_mv) { SWAP(a_ms, b_ms); SWAP(a_mv, b_mv); }
void packet(float *out, float height_m, float speed_mps, float tilt_deg) {
    int n = 0;
    out[n++] = height_m;
    out[n++] = speed_mps;
    *++out = tilt_deg;
    *out++ = height_m;
    *out++ = speed_mps;
}
void row(float height_m, float speed_mps) {
    float values[] = { height_m, speed_mps };
    for (int i = 0; i < 2; i++) set_gauge(i, values[i]);
}
