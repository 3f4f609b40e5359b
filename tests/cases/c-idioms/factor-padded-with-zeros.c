const double PA_PER_INHG = 3386.00;

double pascals(double inhg) { return inhg * PA_PER_INHG; }
