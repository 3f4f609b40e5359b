#include <stdio.h>
#include <time.h>

void stamp(FILE *out, struct timespec now)
{
    fprintf(out, "%ld.%03ld", now.tv_sec, now.tv_nsec * 1000000); //~ error
}

void stamp_rightly(FILE *out, struct timespec now)
{
    fprintf(out, "%ld.%03ld", now.tv_sec, now.tv_nsec / 1000000);
}

void show_age(FILE *out, long age_secs)
{
    fprintf(out, "%ld", age_secs * 3600); //~ error
}
