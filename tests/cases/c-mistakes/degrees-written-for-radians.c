#include <math.h>

void turn(double angle_rad);
void wait_for(double span);

double diagonal(double side) { return side * cos(45.0); } //~ error
void face_left(void) { turn(90); } //~ error
void nudge(void) { turn(0.5); }
void face_back(void) { turn(180 * M_PI / 180); }
void pause_a_while(void) { wait_for(90); }
double growth(void) { return exp(30); }
