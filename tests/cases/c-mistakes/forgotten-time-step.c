struct body {
    float altitude; // metres above the ground
    float climb;    // [m/s]
};

void forgot_step(struct body *b, float dt_s) { b->altitude += b->climb; } //~ error code=dimension-mismatch
void half(struct body *b, float pull_mps2, float dt_s) { b->altitude += 0.5f * pull_mps2 * dt_s; } //~ error
