#include "FreeRTOS.h"
#include <string.h>

struct key { unsigned length; /* key size in bits */ unsigned char data[64]; };

void waits(uint32_t delay_ms) { vTaskDelay(delay_ms); } //~ error
int expired(TickType_t began, uint32_t timeout_ms) { return xTaskGetTickCount() - began > timeout_ms; } //~ error
void period(uint32_t delay_ms) { vTaskDelay(delay_ms * portTICK_PERIOD_MS); } //~ error
void zephyr(uint32_t pause_us) { k_msleep(pause_us); } //~ error
void arduino(uint32_t pulse_us) { delay(pulse_us); } //~ error
void copies(struct key *k, const void *from) { memcpy(k->data, from, k->length); } //~ error factor=0.125
void sizes(struct key *k, unsigned *size_in_bits) { *size_in_bits = sizeof k->data; } //~ error
void rate(unsigned size_bytes, unsigned baud_bps, unsigned *time_ms) { *time_ms = size_bytes * 1000 / baud_bps; } //~ error
void memory(unsigned long size_kb, unsigned long *size_bytes) { *size_bytes = size_kb / 1024; } //~ error
