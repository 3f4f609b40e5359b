int say(int fd, const char *format, ...);

void wrong(int fd, int idle_sec) { say(fd, "%-20s %d\n", "Idle time (minutes):", idle_sec); } //~ error
void right(int fd, int idle_sec) { say(fd, "%-20s %d\n", "Idle time (minutes):", idle_sec / 60); }

void show(int row, int value);

void tuned(int width_hz)
{
    show(2, width_hz * 1000); // to kHz //~ error
    show(3, width_hz / 1000); // to kHz
}
