/* A small wheeled rover that finds its way by dead reckoning. */
#ifndef ROVER_H
#define ROVER_H

struct rover {
    double x; /* unit: m */
    double y; /* unit: m */
    double speed; /* unit: m/s */
    double deceleration; /* unit: m/s^2 */
    double heading_deg;
};

void rover_advance(struct rover *rover, double elapsed_s);
double stopping_distance(const struct rover *rover); /* unit: m */
void rover_pause(unsigned pause_ms);

#endif
