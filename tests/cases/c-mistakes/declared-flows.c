#include <math.h>
$m double distance;
$s double elapsed;
static double kept;

static double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
static double sum(const double *v, int n) { double s = 0; for (int i = 0; i < n; i++) s += v[i]; return s; }
static void divide(double a, double b, double *out) { *out = a / b; }
static void swap(double *a, double *b) { double t = *a; *a = *b; *b = t; }
static double power(double x, int n) { return n ? x * power(x, n - 1) : 1; }
static double larger(double a, double b) { if (a > b) return a; else return b; }
static double pick(int k, double a, double b) { return k ? a : b; }

$m double length($m double *v) { return sqrt(dot(v, v)); }
$m double squared($m double *v) { return dot(v, v); } //~ error
$s double total($m double *v) { return sum(v, 3); } //~ error
$m double pace(void) { double v; divide(distance, elapsed, &v); return v; } //~ error
void exchange(void) { swap(&distance, &elapsed); } //~ error
void exchange_locals(void) { double a = distance, b = elapsed; swap(&a, &b); } //~ error
double largest(void) { return larger(distance, elapsed); } //~ error
$m double picked(int k) { return pick(k, elapsed, elapsed); } //~ error
void keep(void) { kept = distance; }
void keep_again(void) { kept = distance * 2; }
$s double fetch(void) { return kept; } //~ error
$s double aliased(void) { double x = distance, *p = &x; return *p; } //~ error
$m double branches(int k) {
    double x = distance;
    if (k) x = elapsed; //~ bug
    return x; //~ bug
}
$m double loops(int n) {
    double x = 0;
    while (n--) { x += distance; if (x > elapsed) break; } //~ error
    return x;
}
$m double jumps(int k) {
    double x = elapsed;
    if (k) goto out;
    x = x * 2;
out:
    return x; //~ error
}
$m double cases(int k) {
    switch (k) {
    case 0: return distance;
    case 1: return elapsed; //~ error
    default: return 0;
    }
}
$m double local_array(void) { double v[3] = { elapsed, elapsed, elapsed }; return v[1]; } //~ error
$m double passed_array(void) { double v[2]; v[0] = elapsed; v[1] = elapsed; return sum(v, 2); } //~ error
$K double past_local($degC double t) { double u = t; return u; } //~ error code=offset-mismatch
$degC double mean($degC double a, $degC double b) { return (a + b) / 2; }
$K double mean_as_kelvin($degC double a, $degC double b) { return (a + b) / 2; } //~ error
$degF double fahrenheit($degC double t) { return t * 9.0 / 5.0 + 32; }
$degF double from_kelvin($K double t) { return t * 1.8 - 459.67; }
$degC double celsius($K double t) { return t - 273.15; }
$degC double warmer($degC double t, $K double rise) { return t + rise; }
$USD double money($EUR double price) { return price; } //~ error
$byte int size($bit int length) { return length / 8; }
$km*h^-1 double road($m*s^-1 double v) { return v * 3.6; }
$km*h^-1 double road_wrong($m*s^-1 double v) { return v / 3.6; } //~ error
