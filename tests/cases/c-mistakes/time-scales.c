#include <stdint.h>
#include <time.h>
#include <unistd.h>

#define RETRY_DELAY_MS 250
#define USEC_PER_MSEC 1000
#define NSEC_PER_SEC 1000000000L

struct link {
    uint32_t keepalive; /* in seconds */
    uint32_t rtt_us;
    uint32_t deadline_ms;
};

uint32_t millis(void);
void set_timeout_ms(struct link *link, uint32_t value);

void missing(void) { usleep(RETRY_DELAY_MS); } //~ error code=scale-mismatch factor=1000
void into_sleep(uint32_t wait_ms) { sleep(wait_ms); } //~ error factor=0.001
void inverted(struct link *l) { l->deadline_ms = l->rtt_us * 1000; } //~ error
void mistyped(struct link *l) { l->deadline_ms = l->keepalive * 100; } //~ error factor=10
void wrong_macro(struct link *l) { l->deadline_ms = l->keepalive * NSEC_PER_SEC; } //~ error
void setter(struct link *l) { set_timeout_ms(l, l->keepalive); } //~ error
int late(struct link *l, uint32_t began) { return millis() - began > l->rtt_us; } //~ error
void minutes(struct link *l, int idle_minutes) { l->keepalive = idle_minutes * 3600; } //~ error
long stamp_ms(struct timespec *t) { return t->tv_sec * 1000 + t->tv_nsec / 1000; } //~ error
void rest(struct timespec *t, long gap_ms) { t->tv_nsec = (gap_ms % 1000) * 1000; } //~ error
void polls(struct pollfd *fds, int wait_sec) { poll(fds, 1, wait_sec); } //~ error
