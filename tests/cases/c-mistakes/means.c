void share(double total_deg, int beams, double gain, double *step_rad, double *other_rad) {
    *step_rad = total_deg / (beams - 1); //~ error
    *other_rad = total_deg / gain;
}

void smooth(double sample_us, double *mean_ms) {
    *mean_ms = 0.9 * *mean_ms + 0.1 * sample_us; //~ error
}
