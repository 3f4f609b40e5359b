struct body {
    float altitude; // metres above the ground
    float climb;    // [m/s]
};

void forgot_step(struct body *b, float dt_s) { b->altitude += b->climb; } //~ error code=dimension-mismatch
