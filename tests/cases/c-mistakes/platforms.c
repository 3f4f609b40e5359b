/* No platform header is in the project. A line with no marker is correct code. */

void math(double turn_deg) { sinpi(turn_deg); } //~ error
void math_right(double turn_deg, double turn_rad) { sinpi(turn_deg / 180); sinpi(turn_rad / M_PI); }
void wave(double tone_hz, double time_s) { sinpi(2 * tone_hz * time_s); }
void builtin(double turn_deg) { __builtin_sinf(turn_deg); } //~ error
void builtin_right(double turn_rad) { __builtin_sinf(turn_rad); }
void doubled(double wait_s) { double wait_ms = ldexp(wait_s, 1); } //~ error
void doubled_right(double wait_s) { double twice_s = ldexp(wait_s, 1); }

void posix(struct itimerval *timer, long wait_ms) { timer->it_value.tv_usec = wait_ms; } //~ error
void posix_right(struct itimerval *timer, long wait_ms) { timer->it_value.tv_usec = wait_ms * 1000; }
void clears(size_t size_kb) { calloc(1, size_kb); } //~ error
void clears_right(size_t size_kb, int n_hours) { calloc(size_kb, 1024); calloc(n_hours, sizeof(double)); }
void reads(void *into, FILE *file, size_t size_kb) { fread(into, size_kb, 1, file); } //~ error
void reads_right(void *into, FILE *file, size_t size_kb, size_t count_bytes) {
    fread(into, 1, count_bytes, file);
    fread(into, count_bytes, 1, file);
    fread(into, sizeof(char), count_bytes, file);
    fread(into, 1024, size_kb, file);
}

void least(int wait_ms, int limit_us) { min(wait_ms, limit_us); } //~ error
void least_right(int wait_ms, int limit_us) { min(wait_ms * 1000, limit_us); }
void typed(int wait_ms) { usleep(min_t(unsigned long, wait_ms, 50)); } //~ error
void once(int wait_ms) { usleep(READ_ONCE(wait_ms)); } //~ error
void quotient_right(int wait_us) { msleep(DIV_ROUND_UP(wait_us, 1000)); msleep(div_u64(wait_us, USEC_PER_MSEC)); }
void rounded(long wait_ns) { ndelay(roundup(wait_ns, NSEC_PER_USEC)); }

void freertos(void *stream, void *into, int wait_ms) { xStreamBufferReceive(stream, into, 8, wait_ms); } //~ error
void freertos_right(void *stream, void *into, int wait_ms) { xStreamBufferReceive(stream, into, 8, pdMS_TO_TICKS(wait_ms)); }
void zephyr(void) { unsigned now_us = k_cycle_get_32(); } //~ error
void zephyr_right(void) { unsigned now_us = k_cyc_to_us_floor32(k_cycle_get_32()); }
void zephyr_rate(void) { unsigned clock_hz = sys_clock_hw_cycles_per_sec(); }
void cmsis1(unsigned *woken, int period_us) { osDelayUntil(woken, period_us); } //~ error
void cmsis2(void *lock, int wait_us) { osMutexAcquire(lock, wait_us); } //~ error
void cmsis_either(int wait_ms, int wait_ticks) { osDelay(wait_ms); osDelay(wait_ticks); }
void dsp(float turn_rad, float *s, float *c) { arm_sin_cos_f32(turn_rad, s, c); } //~ error
void dsp_right(float turn_deg, float *s, float *c) { arm_sin_cos_f32(turn_deg, s, c); }
float root_in_place(float x_m, float y_m) { float r = x_m * x_m + y_m * y_m; arm_sqrt_f32(r, &r); return r + x_m; }
void stm32(void *bus, void *into, int wait_us) { HAL_I2C_Mem_Read(bus, 2, 0, 1, into, 4, wait_us); } //~ error
void stm32_right(void *bus, void *into, int wait_ms) { HAL_I2C_Mem_Read(bus, 2, 0, 1, into, 4, wait_ms); }
void esp(void *into, int wait_ms) { uart_read_bytes(0, into, 8, wait_ms); } //~ error
void esp_right(void *into, int wait_ms) { uart_read_bytes(0, into, 8, wait_ms / portTICK_PERIOD_MS); }
void pico(int limit_us) { watchdog_enable(limit_us, 1); } //~ error
void pico_right(int limit_us) { watchdog_enable(limit_us / 1000, 1); }

void kernel(void *timer, long period_us) { hrtimer_start(timer, ns_to_ktime(period_us), 1); } //~ error
void kernel_right(void *timer, long period_ms) { hrtimer_start(timer, ktime_add_ms(ktime_get(), period_ms), 0); }
void polls(void *reg, int v, int limit_ms) { readl_poll_timeout(reg, v, v & 1, 10, limit_ms); } //~ error
void polls_right(void *reg, int v, int limit_us) { readl_poll_timeout(reg, v, v & 1, 10, limit_us); }
void supply(void *rail, int load_mA) { regulator_set_load(rail, load_mA); } //~ error
void thermal(void *zone) { int temp_celsius; thermal_zone_get_temp(zone, &temp_celsius); } //~ error
void thermal_right(void *zone) { int raw; thermal_zone_get_temp(zone, &raw); int temp_celsius = raw / 1000; }
void dog(struct watchdog_device *dog, int limit_ms) { dog->timeout = limit_ms; } //~ error
void uboot(void *reg, int limit_us) { wait_for_bit_le32(reg, 1, 1, limit_us, 0); } //~ error
void uboot_right(void *reg, void *map, int v, int limit_us, int limit_ms) {
    readl_poll_timeout(reg, v, v & 1, limit_us);
    regmap_read_poll_timeout(map, 4, v, v & 1, 10, limit_ms);
}
void riot(int wait_us) { ztimer_sleep(ZTIMER_MSEC, wait_us); } //~ error
void riot_now(void) { unsigned now_us = ztimer_now(ZTIMER_MSEC); } //~ error
void riot_right(int wait_us, int wait_ms) { ztimer_sleep(ZTIMER_USEC, wait_us); ztimer_sleep(ZTIMER_MSEC, wait_ms); }

void win32(void *event, int wait_sec) { WaitForSingleObjectEx(event, wait_sec, 0); } //~ error
void glib(void *cond, void *lock, int wait_ms) { g_cond_wait_until(cond, lock, g_get_monotonic_time() + wait_ms); } //~ error
void glib_right(void *cond, void *lock, int wait_ms) {
    g_cond_wait_until(cond, lock, g_get_monotonic_time() + wait_ms * G_TIME_SPAN_MILLISECOND);
    g_cond_wait_until(cond, lock, g_get_monotonic_time() + 5 * G_TIME_SPAN_SECOND);
    g_cond_wait_until(cond, lock, g_get_monotonic_time() + G_TIME_SPAN_SECOND);
    g_usleep(G_USEC_PER_SEC / 100);
}
void sdl(void *sem, int wait_sec) { SDL_SemWaitTimeout(sem, wait_sec); } //~ error
void usb(void *dev, void *data, int *got, int wait_sec) { libusb_bulk_transfer(dev, 1, data, 64, got, wait_sec); } //~ error
void event(void *http, int wait_ms) { evhttp_set_timeout(http, wait_ms); } //~ error
void uv(void) { long now_ms = uv_hrtime(); } //~ error
void alsa(void *pcm, void *hw, unsigned period_ms) { snd_pcm_hw_params_set_period_time_near(pcm, hw, &period_ms, 0); } //~ error
void curl(void *multi) { long wait_sec; curl_multi_timeout(multi, &wait_sec); } //~ error
