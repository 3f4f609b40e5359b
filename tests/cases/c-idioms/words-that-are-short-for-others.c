#include <math.h>
#include <stdio.h>
#include <time.h>

struct planet {
    double water_pressure_atm; /* pressure of water in the atmosphere [Pa] */
};

/** @param n degrees of freedom */
double spread(double n) { return sin(n); }

void record(double nsec, double rate, double *first, double *last, double *middle)
{
    *last = *first + nsec * rate;
    *middle = (*first + *last) / 2;
    if (*middle > *last)
        *middle = *last;
    printf("recording for %f sec\n", nsec);
}

int hhmmss(struct tm now) { return 10000 * now.tm_hour + 100 * now.tm_min + now.tm_sec; }

int duty(int percent) { return (1024 / 100) * percent; }

#define SIDEREAL_SECONDS_PER_DAY 86164.09
