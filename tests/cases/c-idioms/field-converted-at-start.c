#include <math.h>

struct collector {
    double stow;      /* [deg] */
    double frost;     /* [C] */
    double outlet;    /* [K] */
};

void start(struct collector *c)
{
    c->stow *= M_PI / 180;
    c->frost += 273.15;
}

double shade(const struct collector *c)
{
    return tan(c->stow);
}

int freezes(const struct collector *c)
{
    return c->outlet < c->frost;
}
