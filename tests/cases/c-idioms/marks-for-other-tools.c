#define COPY_REGISTER(number, select) ((number), (select))

struct probe {
    int warmth; /*!< unit: 0.1&deg;C */
};

unsigned status(void) { return COPY_REGISTER($12, 0); }

double ramp; // unit: pu/s
double feed; // unit: steps/s
double crop; // unit: kg dry
