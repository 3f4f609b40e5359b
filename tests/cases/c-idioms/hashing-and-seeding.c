#include <stdint.h>
#include <stdlib.h>
#include <sys/time.h>

void start(struct timeval *now) { srand(now->tv_sec + now->tv_usec); }
unsigned mixed(struct timeval *now) { return now->tv_sec ^ (now->tv_usec << 11); }
unsigned pick(struct timeval *now) { unsigned seed = now->tv_sec * 1000 + now->tv_usec; return seed; }
uint32_t sample_hash(uint32_t time_ms, uint32_t size_bytes) { return time_ms * 31 + size_bytes; }
uint32_t bucket(uint32_t time_ms, uint32_t size_bytes, uint32_t level_mv) {
    uint32_t h = 17;
    h = h * 31 + time_ms;
    h = h * 31 + size_bytes;
    h = h * 2654435761u + level_mv;
    return h % 64;
}
uint32_t packed(uint16_t time_ms, uint16_t level_mv) { return (time_ms << 16) + level_mv; }
int is_zero(struct timeval *t) { return t->tv_sec + t->tv_usec == 0; }
