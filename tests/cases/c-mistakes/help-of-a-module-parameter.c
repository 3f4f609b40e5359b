static int heartbeat = 30;
module_param(heartbeat, int, 0444);
MODULE_PARM_DESC(heartbeat, "Watchdog heartbeat in seconds");

void rest(void) {
    msleep(heartbeat); //~ error
}
