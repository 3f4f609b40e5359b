#include "FreeRTOS.h"

void converts_twice(uint32_t delay_ms) {
    TickType_t wait = pdMS_TO_TICKS(delay_ms);
    vTaskDelay(pdMS_TO_TICKS(wait)); //~ error
}
