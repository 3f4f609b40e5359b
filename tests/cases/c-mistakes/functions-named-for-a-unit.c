unsigned us_to_counts(unsigned t);
unsigned ms_to_live(unsigned now);
unsigned secs_since_boot(void);
void waitMillis(unsigned t);

unsigned arm(unsigned period_ms) {
    return us_to_counts(period_ms); //~ error
}

unsigned left(unsigned now_us) {
    return ms_to_live(now_us);
}

void rest(void) {
    waitMillis(secs_since_boot()); //~ error
}
