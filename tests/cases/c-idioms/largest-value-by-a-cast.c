typedef unsigned long cycle_t;

long room(long step) {
    return (cycle_t)-1 / 2 / step;
}
