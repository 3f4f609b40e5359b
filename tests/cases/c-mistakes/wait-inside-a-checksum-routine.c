#include <unistd.h>

void crc_await(unsigned settle_ms) {
    usleep(settle_ms); //~ error
}
