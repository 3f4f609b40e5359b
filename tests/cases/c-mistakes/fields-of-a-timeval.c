#include <sys/time.h>

double now(const struct timeval *clock) {
    double fraction = clock->tv_usec / 1000000; //~ error code=narrow-conversion
    return clock->tv_sec + fraction;
}
