struct body {
    float altitude; // metres above the ground
    float climb;
};

void feet(struct body *b, float target_ft) { if (b->altitude > target_ft) b->climb = 0; } //~ error
