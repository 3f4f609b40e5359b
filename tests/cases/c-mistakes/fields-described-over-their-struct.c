/**
 * struct rail - one supply
 * @sense: the resistor
 * @trip: the current at which it cuts off,
 *        in milliamps
 * @settle: how long it takes to rise, in microseconds
 *
 * The driver polls it every few seconds.
 */
struct rail {
    int sense;
    int trip;
    int settle;
};

void raise_rail(struct rail *rail, int limit_microamps) {
    rail->trip = limit_microamps; //~ error
    msleep(rail->settle); //~ error
    udelay(rail->settle);
    msleep(rail->sense);
}
