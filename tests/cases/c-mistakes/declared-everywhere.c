#include <math.h>
#include <stdlib.h>
#include <unistd.h>
#define UNIT(u)
#define LIMIT 30.0 /* unit: m/s */
/* Unit : kg */
#define PAYLOAD 12
#define MAX(a, b) ((a) > (b) ? (a) : (b))
enum { TIMEOUT = 5 /* unit: ms */, RETRIES = 3 };
typedef double metres; // UNIT:m
typedef metres height;
typedef struct { double x, y; } point;
typedef double (*sensor)(UNIT("s") double when);
union either { $m double length; $s double span; double raw; };
struct craft { $m point at; struct { $kg double dry, wet; } mass; union { $K double core; int code; }; };
$m double table[4];
$s double span, other_span;
double anything; /* unit: any */
double scaled(double x /* unit: 'a */, double y /* unit: 'b */); /* unit: 'a*'b^2 */

$m double constant(void) { return LIMIT; } //~ error code=dimension-mismatch
$m double above(void) { return PAYLOAD; } //~ error
void enumerator(void) { usleep(TIMEOUT); } //~ error factor=1000
$s double chained(height h) { return h; } //~ error
$m double through_macro(metres a) { return MAX(a, span); } //~ error
$m double chosen(int k, metres a) { return k ? a : span; } //~ error
double called(sensor read, metres a) { return read(a); } //~ error
$s double member(struct craft *c) { return c->at.y; } //~ error
$s double nested(struct craft *c) { return c->mass.wet; } //~ error
$s double anonymous(struct craft *c) { return c->core; } //~ error
void in_union(union either *e, metres a) { e->raw = a; e->raw = span; e->span = a; } //~ error
void element(int i) { table[i * 2 + 1] = span; } //~ error
void stepped(void) { double *p = table + 1; *p = span; } //~ error
void unchecked(metres a) { anything = a; anything = span; other_span = anything; }
$m*s^2 double variables(metres a) { return scaled(a, span); }
$m*s double variables_wrong(metres a) { return scaled(a, span); } //~ error
double rigid(double x /* unit: 'a */) /* unit: 'a */ { return x * x; } //~ error
void silenced(metres a) { span = a; /* unitlint: ignore[dimension-mismatch] */ }
void other_code(metres a) { span = a; /* unitlint: ignore[scale-mismatch] */ } //~ error
void compound(metres a) { span *= a; } //~ error
void listed(metres a) { $s double all[] = { span, a }; } //~ error
void literal(metres a) { struct craft c = { .mass = { a, 0 } }; } //~ error
void positional(void) { struct craft c = (struct craft){ { span, 0 } }; } //~ error
double logarithm(metres a) { return log(a); } //~ error
$m double remainder_of(metres a) { return fmod(a, span); } //~ error
$m double cube_root($m^3 double v) { return cbrt(v) + fabs(pow(v, 1. / 3)) + sqrt(pow(v, 2.0 / 3)); }
$m double gain(metres a) { return 3 * a / span; } //~ error
$m double statement_expression(void) { return ({ double t = span; t; }); } //~ error
double old_style(a, t) $m double a; $s double t; { return a + t; } //~ error
static double ticking($s double t) { return t; }
$m double (*measure)($s double) = ticking; //~ error
double broken(metres a) { int n = = 3; return a - span; } //~ error
