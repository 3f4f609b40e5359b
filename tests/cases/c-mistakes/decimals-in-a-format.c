#include <stdio.h>
#include <sys/time.h>

void stamp(const struct timeval *now, unsigned took_ms) {
    printf("%ld.%03ld\n", now->tv_sec, now->tv_usec); //~ error
    printf("%ld.%06ld\n", now->tv_sec, now->tv_usec);
    printf("%u.%02u\n", took_ms / 1000, took_ms % 1000 / 10);
}
