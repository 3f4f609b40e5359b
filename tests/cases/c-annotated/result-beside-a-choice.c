/* The arms of a choice that involves a global do not hide what a function returns. */
double fastest, slowest, longest, farthest;
double reach; /* unit: m */

static double clamp(double x, double low, double high) {
    return x < low ? low : x > high ? high : x;
}

double braking(double span,  /* unit: m */
               double period /* unit: s */) {
    double a = span / period;
    while (a > fastest) a /= 2;
    double b = a > slowest ? a : a / 2;
    double c = span / a;
    double d = b * c;
    double e = period > longest ? period : c;
    double f = clamp(d, -d / 2, farthest);
    return a / c;
}

int overshoots(double span, double period) {
    return braking(span, period) > reach; //~ error
}
