#define SETTLE_US 5000 /* 5 s */ //~ error code=misleading-hint
#define RETRY_MS 5000  /* 5 s */

struct link {
    int timeout_ms;  /* timeout in seconds */ //~ error code=misleading-hint
    int rate_bytes;  /* bytes/s */
    int lat_deg;     /* degrees * 1e7 */
};

/** @param delay_ms pause in microseconds */ //~ error code=misleading-hint
void pause_link(int delay_ms);

void arm(int period_us); //~ error code=misleading-hint
void arm(int period_ms) {}
