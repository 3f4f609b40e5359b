#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

#define TABLE_SIZE 512 /*unit : word */

#define BAD_MICROS (-80) /* micros not in range */
#define BAD_MILLIS (-81) /* millis not in range */
int last_error;
void fail_short(void) { last_error = BAD_MICROS; }
void fail_long(void) { last_error = BAD_MILLIS; }

int *thousand(void) { return malloc(1000 * sizeof(int)); }

unsigned randseed;
void stir(struct timeval now) { randseed += now.tv_usec + now.tv_sec; }

void show(unsigned up_sec, unsigned up_ms) { printf("seconds %u millis %u", up_sec, up_ms); }
void trace(long span_us) { printf("took %" FMT_SPAN "us", span_us); }

unsigned long long rest(unsigned long long hz, unsigned mhz) { return hz - mhz * 1000000; }
long uptime_us(long beats) { return beats * 1000000 / HZ; }

int middle(int row) { return 25 / 2 * row; }
void split(unsigned time_ms) { unsigned sub_seconds = time_ms % 1000; (void)sub_seconds; }

void set_cpu_ticks_per_us(unsigned rate);
void retune(unsigned cpu_freq_mhz) { set_cpu_ticks_per_us(cpu_freq_mhz); }

#define DEGTORAD 0.0174532925199433
void to_radians(double *cusps, double *points, int count)
{
    int i;
    for (i = 0; i < count; i++) cusps[i] *= DEGTORAD;
    for (i = 0; i < 8; i++) points[i] *= DEGTORAD;
}

#define MS_PER_SEC 1000
long interval(void) { long interval_us = 30 * MS_PER_SEC * 1000; return interval_us; }
