enum { UNIT_SECS, POLL_INTERVAL_SECS = 5 };

void rest(void) {
    usleep(POLL_INTERVAL_SECS); //~ error
    usleep(UNIT_SECS);
}
