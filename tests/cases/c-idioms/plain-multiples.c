#include <stdint.h>
#include <unistd.h>

#define SAMPLES 1000
#define RATE_HZ 200

uint32_t backoff_ms(uint32_t base_ms, int tries) { return base_ms * 10 * tries + (base_ms << tries); }
uint32_t hundredfold_ms(uint32_t base_ms) { return base_ms * 100; }
uint32_t mean_us(uint64_t total_us) { return total_us / SAMPLES; }
uint32_t truncated_us(uint32_t t_us) { return t_us / 1000 * 1000; }
uint32_t smoothed_us(uint32_t old_us, uint32_t new_us) { return (old_us * 7 + new_us) / 8; }
uint32_t half_us(uint32_t period_ms) { return period_ms * 500; }
uint32_t margin_ms(uint32_t limit_ms) { return limit_ms * 95 / 100 + limit_ms * 0.1; }
uint32_t share_ms(uint32_t period_ms, uint32_t duty_percent) { return period_ms * duty_percent / 100; }
uint32_t part_us(uint32_t period_us, uint32_t duty) { return period_us * duty / 1000; }
uint64_t drift_ns(uint64_t span_ns, int ppm) { return span_ns * ppm / 1000000; }
int slow(uint32_t took_ms) { return took_ms > 5 * 60 * 1000; }
uint32_t period_us(uint32_t rate_hz) { return (1000000 + rate_hz / 2) / rate_hz; }
uint32_t frames(uint32_t span_ms) { return span_ms * RATE_HZ / 1000; }
uint32_t fixed_point_ms(uint32_t span_ms) { return (span_ms << 8) >> 8; }
int clock_face(int hours, int minutes, int seconds) { return hours * 10000 + minutes * 100 + seconds; }
uint32_t weighted_mv(uint32_t a_mv, uint32_t b_mv) { return (a_mv * 900 + b_mv * 100) / 1000; }
uint32_t filtered_us(uint32_t a_us, uint32_t b_us) { return (a_us * 999 + b_us) / 1000; }
void nap(void) { usleep(100 * 1000); }
