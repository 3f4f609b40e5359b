/* This file has three unit mistakes. Run `unitlint check examples/rover` to see them. */
#include <math.h>
#include <unistd.h>

#include "rover.h"

void rover_advance(struct rover *rover, double elapsed_s)
{
    double step = rover->speed * elapsed_s;

    rover->x += step * cos(rover->heading_deg * M_PI / 180.0);
    rover->y += step * sin(rover->heading_deg);
}

double stopping_distance(const struct rover *rover)
{
    return rover->speed / (2 * rover->deceleration);
}

void rover_pause(unsigned pause_ms)
{
    usleep(pause_ms);
}
