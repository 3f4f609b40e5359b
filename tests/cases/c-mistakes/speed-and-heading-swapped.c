struct body {
    float climb; // [m/s]
};

void steer(float heading_deg, float speed_mps);

void swapped(struct body *b, float course_deg) { steer(b->climb, course_deg); } //~ error code=swapped-arguments
