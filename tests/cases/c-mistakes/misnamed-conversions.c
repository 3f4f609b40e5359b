#define MSEC_PER_SEC 100 //~ error code=wrong-conversion
#define SECONDS_PER_HOUR 360 //~ error code=wrong-conversion
#define KNOTS_TO_MPS 1.852 //~ error code=wrong-conversion
#define MS_TO_US(x) ((x) / 1000) //~ error
#define RAD_TO_DEG(x) ((x) * 0.0174533) //~ error
#define METERS_TO_FEET 0.3048 //~ error code=wrong-conversion
#define RAD_PER_DEG 57.29578 //~ error code=wrong-conversion
static const double INCH_TO_MM = 2.54; //~ error code=wrong-conversion

double shown(double height) { return height * METERS_TO_FEET; }
unsigned us_to_ms(unsigned value) { return value * 1000; } //~ error
double celsius_to_kelvin(double value) { return value - 273.15; } //~ error
