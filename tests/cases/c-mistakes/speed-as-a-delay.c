void quotient(int length_mm, int time_s) { usleep(DIV_ROUND_UP(length_mm, time_s)); } //~ error
