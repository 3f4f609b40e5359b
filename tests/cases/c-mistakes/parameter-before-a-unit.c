/* Suspends the caller for `pause` milliseconds. */
void nap(unsigned pause) {
    usleep(pause); //~ error
}
